/** `deckhand export`: makes a talk's handout from the data folder, with no server running. */
import { cp, stat, writeFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import { errorCode, ProblemError, SetupError } from '../../common/errors.js';
import type { DeckhandOptions } from '../../common/options.js';
import { progressOn, type Progress } from '../../common/progress.js';
import { randomText } from '../../common/secrets.js';
import { makeTempFolder } from '../../common/temp-folders.js';
import { quoted } from '../../common/text.js';
import { assemble } from '../../deckhand.js';
import { Handouts } from '../../rooms/handouts.js';
import { parse, roomName } from '../../rooms/room/schemas.js';
import { findDataFolder, lastUsedRun } from './data-folder.js';

const PROGRESS_EVERY_MS = 250;
/**
 * These are not copied: what a handout doesn't need, a running server's own files, and the list of
 * decks, which would put another deck on show.
 */
const NOT_COPIED = /^[\\/](pictures|in-use|pass-\d+|owner\.json|programme\.json|decks)$/;

export interface ExportOptions extends DeckhandOptions {
  deck: string;
  output: string;
  room?: string;
}

export async function exportHandout({ output, room, ...options }: ExportOptions): Promise<void> {
  await requireOtherFile(output, options.deck);
  const progress = progressOn(process.stderr);
  // Opening a deck changes its room, and a server may be using the folder, so this works on a copy.
  const copy = makeTempFolder();
  try {
    await copyData(resolve(options.data ?? (await findDataFolder(options.deck))), copy.path);
    const { pdf, source } = await make({ ...options, data: copy.path }, room, progress.show);
    await writeFile(output, pdf).catch((error: unknown) => {
      throw new SetupError(
        `${quoted(output)} can't be written (${errorCode(error)}): give --output a file in a folder that exists.`,
      );
    });
    progress.erase();
    console.log(
      `Saved ${quoted(output)} (${Math.max(0.1, pdf.length / 1e6).toFixed(1)} MB), ${source}.`,
    );
  } catch (error) {
    throw error instanceof ProblemError ? new SetupError(error.message) : error;
  } finally {
    progress.erase();
    await copy.remove();
  }
}

async function requireOtherFile(output: string, deck: string): Promise<void> {
  const [a, b] = await Promise.all([output, deck].map((path) => stat(path).catch(() => undefined)));
  if (!a || a.ino !== b?.ino || a.dev !== b.dev) return;
  throw new SetupError(`${quoted(output)} is the deck itself: give --output another file.`);
}

async function copyData(from: string, to: string): Promise<void> {
  const filter = (path: string) => !NOT_COPIED.test(path.slice(from.length));
  await cp(from, to, { recursive: true, filter }).catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' && error.path === from) return;
    throw new SetupError(
      `The data folder ${quoted(from)} can't be read (${error.code}): try again.`,
    );
  });
}

async function make(
  options: DeckhandOptions,
  named: string | undefined,
  show: (progress: Progress) => void,
) {
  const quiet = { key: randomText(), log: { write() {} }, expireDays: 0 };
  const onProgress = (sentence: string) => show({ task: sentence.replace(/[.…]+$/, '') });
  const { deckhand, services } = await assemble({ ...options, ...quiet, onProgress });
  let ticker: NodeJS.Timeout | undefined;
  try {
    const name = parse(roomName, named ?? services.deck?.room() ?? DEFAULT_ROOM, 'The room name');
    const room = await services.rooms.read(name);
    const run = lastUsedRun(room);
    const job = await new Handouts(services).jobFor(room, run?.id);
    ticker = setInterval(() => {
      const { status } = job;
      if (status.status === 'making') show({ task: 'Making the handout', ...status });
    }, PROGRESS_EVERY_MS);
    const source = run?.activeAt
      ? `as it was presented on ${new Date(run.activeAt).toLocaleString('sv').slice(0, 16)}`
      : 'with the slides alone, as the data folder holds no talk with this deck';
    return { pdf: (await job.result) as Buffer, source };
  } finally {
    clearInterval(ticker);
    await deckhand.close();
  }
}
