import { realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { hash } from './secrets.js';
import { SetupError } from './errors.js';
import type { LogDestination } from './log.js';
import { quoted } from './text.js';

const SHORTEST_KEY = 16;
const DAY_MS = 24 * 60 * 60 * 1000;
export const DEFAULT_EXPIRE_DAYS = 30;

export const SECOND_SCREENS = ['right', 'left', 'top', 'bottom', 'none'] as const;
export type SecondScreen = (typeof SECOND_SCREENS)[number];

export interface DeckhandOptions {
  /**
   * An HTML, PDF, .pptx or .odp file, a folder, or the URL of a deck hosted elsewhere. Left out, only
   * sync is served.
   */
  deck?: string;
  /** Files and folders to present after `deck`, behind the same link. */
  moreDecks?: string[];
  /** A folder that holds the deck, to be served whole: for files that only a script can name. */
  root?: string;
  /** The owner's key. Left out, one is made and kept in the store. */
  key?: string;
  /** Anyone who can reach the server may drive and point. */
  open?: boolean;
  /** The folder for rooms and pairings. Left out, the user's state folder, apart for each deck. */
  data?: string;
  /** The address to put in links, behind a proxy or tunnel. It may have a sub-path. */
  publicUrl?: string;
  /** A `redis://` or `rediss://` URL, to share rooms with other servers. */
  redis?: string;
  /** Also be a relay for reveal.js multiplex clients. */
  multiplex?: boolean;
  /** Serve speaker notes to everyone. */
  keepNotes?: boolean;
  /** Which half of a PDF's pages has the speaker's notes. Left out, it is guessed. */
  secondScreen?: SecondScreen;
  /**
   * Take pictures of an HTML deck's steps for phones: `true` in the Chrome, Edge or Chromium that is
   * installed, or else in the program that this names. Left out or `'none'`, no browser is run.
   */
  chrome?: boolean | string;
  /** More flags for that browser, as on a command line. */
  chromeFlags?: string;
  /** Days after which an idle room is deleted; 0 for never. Default 30. */
  expireDays?: number;
  /** Takes the log, as lines of JSON. Left out, warnings go to stderr as text. */
  log?: LogDestination;
}

export function isUrl(deck: string): boolean {
  return /^https?:\/\//i.test(deck);
}

export function stateFolder(): string {
  const { XDG_STATE_HOME, LOCALAPPDATA } = process.env;
  const platforms: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), 'Library/Application Support'),
    win32: LOCALAPPDATA,
  };
  return join(
    XDG_STATE_HOME || platforms[process.platform] || join(homedir(), '.local/state'),
    'deckhand',
  );
}

export function defaultDataFolder(deck: string | undefined): string {
  if (deck === undefined) return join(stateFolder(), 'no-deck');
  const identity = isUrl(deck) ? deck : realPathOf(deck);
  const label = basename(identity)
    .replace(/[^\w-]+/g, '-')
    .slice(0, 30);
  return join(stateFolder(), `${label}-${hash(identity).slice(0, 10)}`);
}

function realPathOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return resolve(path);
  }
}

export function readWebUrl(text: string, name: string): URL {
  const url = isUrl(text) ? URL.parse(text) : null;
  if (url) return url;
  throw new SetupError(
    `${name} ${quoted(text)} is not a web address; write it like https://example.org/talk.`,
  );
}

export function readRootUrl(text: string, name: string): URL {
  const { origin, pathname } = readWebUrl(text, name);
  return new URL(origin + pathname.replace(/\/*$/, '/'));
}

export function checkKey(key: string): string {
  if (key.length < SHORTEST_KEY) {
    throw new SetupError(
      `The key is too short; give one of at least ${SHORTEST_KEY} characters, or leave it out to have one made.`,
    );
  }
  if (!/^[!-~]([ -~]{0,998})[!-~]$/.test(key)) {
    throw new SetupError(
      "The key can't be sent in an HTTP header; use up to 1000 ASCII letters, digits and punctuation marks.",
    );
  }
  return key;
}

/** Checks the options, and fills in what was left out. */
export function settle(options: DeckhandOptions) {
  const { deck, key, data, publicUrl, expireDays = DEFAULT_EXPIRE_DAYS } = options;
  if (!(expireDays >= 0)) {
    throw new SetupError('The days until a room expires must be a number; use 0 for never.');
  }
  if (options.secondScreen !== undefined && !SECOND_SCREENS.includes(options.secondScreen)) {
    throw new SetupError(`The second screen must be one of: ${SECOND_SCREENS.join(', ')}.`);
  }
  const { moreDecks = [] } = options;
  if (deck === undefined && moreDecks.length > 0) {
    throw new SetupError('More decks were given without a first one; give that as the deck.');
  }
  const hosted = deck !== undefined && isUrl(deck) && moreDecks.length === 0;
  if (options.root !== undefined && (hosted || deck === undefined)) {
    throw new SetupError('A root is only for a deck on this machine; give one, or leave it out.');
  }
  const { chrome, chromeFlags } = options;
  const named = typeof chrome === 'string' ? chrome : undefined;
  return {
    browser: chrome && named?.toLowerCase() !== 'none' ? { chrome: named, chromeFlags } : undefined,
    deckPaths: deck === undefined || hosted ? undefined : [deck, ...moreDecks],
    hostedDeck: hosted ? readWebUrl(deck, 'The deck').href : undefined,
    key: key === undefined ? undefined : checkKey(key),
    dataFolder: resolve(data ?? defaultDataFolder(deck)),
    publicUrl: publicUrl === undefined ? undefined : readRootUrl(publicUrl, 'The public URL'),
    expireAfterMs: expireDays * DAY_MS || Infinity,
  };
}
