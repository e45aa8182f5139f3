/** What the start page knows of the talk, and what it asks the server to do. */
import { Api, type ProblemError } from '../browser/api.js';
import { randomId } from '../browser/random.js';
import { Store } from '../browser/store.js';
import { ignoreTapsDuring } from '../browser/tap-guard.js';
import { OPENING_MS } from '../protocol/decks.js';
import { DEFAULT_ROOM, type DeviceRole } from '../protocol/messages.js';
import type { FolderListing, StartStatus } from '../protocol/start.js';

const POLL_MS = 700;
const TOKEN_KEY = 'deckhand-start';
const LOCKED = {
  title: 'This page needs a fresh link',
  reason: 'A start link works once. For another, press o in the terminal where Deckhand runs.',
};
const STOPPED = {
  title: 'Deckhand isn’t answering',
  reason: 'If it has stopped, start it again in the terminal, and it opens a new start page.',
};

/** The talk's status, or why there is none to show. It is empty until the first answer. */
export const view = new Store<{ status?: StartStatus; obstacle?: typeof LOCKED }>({});
/** Why the speaker's last action failed. */
export const failure = new Store('');
/** The slow work that the speaker is waiting for. */
export const activity = new Store('');

const api = new Api(new URL('.', location.href), DEFAULT_ROOM);
const nonce = randomId();
let newestAsk = 0;

/** The token is kept only while this tab is open. Where storage is blocked, a reload loses it. */
function inStorage<Result>(use: () => Result): Result | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

async function claimLink(): Promise<void> {
  const code = location.hash.slice(1);
  if (!code) return;
  try {
    const { token } = await api.json<{ token: string }>('api/start/claim', {
      body: { code, nonce },
    });
    api.token = token;
    inStorage(() => sessionStorage.setItem(TOKEN_KEY, token));
  } catch (error) {
    // The code may still be good, so it stays in the address.
    if ((error as ProblemError).retry) throw error;
  }
  history.replaceState(null, '', location.pathname);
}

/** An answer that was overtaken is dropped, as it may hold a code that has gone since. */
async function ask(path: string, body?: object, timeoutMs?: number): Promise<void> {
  const thisAsk = ++newestAsk;
  const status = await api.json<StartStatus>(`api/start/${path}`, { body, timeoutMs });
  if (thisAsk === newestAsk) view.set({ status });
}

function act(request: Promise<void>): Promise<void> {
  failure.set('');
  return ignoreTapsDuring(request).catch((error: Error) => failure.set(error.message));
}

async function openTab(role: DeviceRole): Promise<void> {
  // The tab is opened before the request, while the click still allows it.
  const tab = window.open();
  if (!tab) throw new Error('The browser blocked the new tab; allow pop-ups for this page.');
  // A new tab starts with a copy of this one's storage, and the deck has no business with it.
  inStorage(() => tab.sessionStorage.removeItem(TOKEN_KEY));
  tab.opener = null;
  try {
    const { path } = await api.json<{ path: string }>('api/start/window', { body: { role } });
    tab.location.replace(new URL(path, api.server));
  } catch (error) {
    tab.close();
    throw error;
  }
}

async function poll(): Promise<void> {
  try {
    await claimLink();
    if (api.token) await ask('status');
    else view.set({ obstacle: LOCKED });
  } catch (error) {
    if ((error as ProblemError).code === 'unpaired') api.token = undefined;
    view.set({ obstacle: api.token || location.hash ? STOPPED : LOCKED });
  }
  setTimeout(() => void poll(), POLL_MS);
}

export const askForPhoneCode = () => act(ask('phone'));
export const chooseAddress = (address: string) => act(ask('address', { address }));
export const chooseForDeck = (value: string) => act(ask('choice', { value }));
export const openWindow = (role: DeviceRole) => act(openTab(role));

/** A deck may have to be converted, so the other buttons keep working meanwhile. */
async function askAboutDeck(doing: string, path: string, body: object): Promise<void> {
  activity.set(doing);
  await ask(`decks/${path}`, body, OPENING_MS).catch(({ message }: Error) => {
    failure.set(`${failure.value} ${message}`.trim());
    scrollTo(0, 0);
  });
  if (activity.value === doing) activity.set('');
}

function changeDecks(doing: string, path: string, body: object): Promise<void> {
  failure.set('');
  return askAboutDeck(doing, path, body);
}

export const showDeck = (name: string) => changeDecks(`Opening ${name}…`, 'show', { name });
export const removeDeck = (name: string) => changeDecks(`Removing ${name}…`, 'remove', { name });
export const addDeckAt = (path: string) => changeDecks('Opening the deck…', 'add', { path });
export const listFolder = (path = '') =>
  api.json<FolderListing>('api/start/folder', { body: { path } });

/** One at a time, so that they join in order, and a bad file doesn't hold up the rest. */
export async function uploadDecks(files: File[]): Promise<void> {
  const { status } = view.value;
  if (!status) return;
  failure.set(status.programme ? '' : 'This server has no decks of its own, so none can be added.');
  for (const file of status.programme ? files : []) {
    // A folder arrives as an empty file that can't be read, so only its name is sent.
    const body = file.type || /\.\w+$/.test(file.name) ? file : new Blob();
    await askAboutDeck(
      `Adding ${file.name}…`,
      `upload?name=${encodeURIComponent(file.name)}`,
      body,
    );
  }
}

export function followStatus(): void {
  api.token = inStorage(() => sessionStorage.getItem(TOKEN_KEY)) ?? undefined;
  void poll();
}
