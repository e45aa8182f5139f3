/**
 * Sends this remote's ink to the room in order, and shows it here meanwhile. A move that can't be
 * delivered is dropped, but writing is kept until the connection is back.
 */
import type { ProblemError } from '../../browser/api.js';
import { Store } from '../../browser/store.js';
import { strokeId, type InkCommand, type Sheet, type Stroke } from '../../protocol/ink.js';
import { clearProblem, problem, showProblem } from '../notices.js';
import { commands, ink, room } from '../session.js';

const RETRY_MS = 500;
/** The answer to a command can arrive this much sooner than the ink update that it caused. */
const ECHO_MS = 2_000;
/** After a gap there may be hundreds of strokes, and a move must not queue behind them all. */
const MOST_AT_ONCE = 4;
const KEPT = 'No connection. Your writing is kept here, and is sent when it is back.';

interface Entry {
  command: InkCommand & Sheet;
  /**
   * The deck that the command was made for. The same slide number means another slide in another
   * deck.
   */
  deck: string;
  isAnswered?: true;
}

const currentDeck = () => `${room.value.state?.deck?.id} ${room.value.state?.page}`;

export const outbox = new Store<Entry[]>([]);
let isSending = false;

export function currentSheet(): Sheet | undefined {
  const { state } = room.value;
  return state && { slide: state.slide, board: state.board ?? 0 };
}

export function sendInk(command: InkCommand & Sheet): void {
  outbox.set([...outbox.value, { command, deck: currentDeck() }]);
  if (!isSending) void sendAll();
}

/**
 * The current sheet's strokes as they will be once the room has received all of this remote's
 * commands.
 */
export function expectedStrokes(): readonly Stroke[] {
  let { strokes } = ink.value;
  for (const { command } of outbox.value.filter(isOnShow)) {
    if (isInEffect(command, strokes)) continue;
    if (command.type === 'ink') strokes = [...strokes, command.stroke];
    if (command.type === 'erase-ink') strokes = without(strokes, command.ids);
  }
  return strokes;
}

export const without = (strokes: readonly Stroke[], ids: string[]) =>
  strokes.filter((stroke) => !ids.includes(strokeId(stroke)));

function isOnShow({ command: { slide, board }, deck }: Entry): boolean {
  const sheet = currentSheet();
  return deck === currentDeck() && slide === sheet?.slide && board === sheet.board;
}

function isInEffect(command: InkCommand, strokes: readonly Stroke[]): boolean {
  if (command.type === 'ink') return strokes.some(({ id }) => id === command.stroke.id);
  return command.type !== 'erase-ink' || without(strokes, command.ids).length === strokes.length;
}

function forget(isDone: (entry: Entry) => boolean | undefined): void {
  if (outbox.value.some(isDone)) outbox.set(outbox.value.filter((entry) => !isDone(entry)));
}

const forgetEchoed = () =>
  forget(({ command, isAnswered }) => isAnswered && isInEffect(command, ink.value.strokes));
ink.subscribe(forgetEchoed);

async function sendAll(): Promise<void> {
  isSending = true;
  for (;;) {
    forget(({ deck }) => deck !== currentDeck());
    const waiting = outbox.value.filter(({ isAnswered }) => !isAnswered);
    if (waiting.length === 0) break;
    // Strokes go out together. Anything else waits, as it may refer to the strokes before it.
    const firstOther = waiting.findIndex(({ command }) => command.type !== 'ink');
    const batch = firstOther === -1 ? waiting : waiting.slice(0, Math.max(1, firstOther));
    const results = await Promise.all(batch.slice(0, MOST_AT_ONCE).map(deliver));
    if (results.includes('again')) await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
  isSending = false;
}

async function deliver(entry: Entry): Promise<'done' | 'again'> {
  const forgetEntry = () => forget((other) => other === entry);
  try {
    await commands.send(entry.command);
    entry.isAnswered = true;
    forgetEchoed();
    setTimeout(forgetEntry, ECHO_MS);
    if (problem.value === KEPT) clearProblem();
  } catch (error) {
    const { code, retry, message } = error as ProblemError;
    // These two commands name their strokes, so sending one again does no harm if it had already
    // arrived.
    const mayRepeat = ['ink', 'erase-ink'].includes(entry.command.type);
    if (mayRepeat && (retry || code === 'too-late')) {
      if (problem.value !== KEPT) showProblem(KEPT);
      return 'again';
    }
    forgetEntry();
    showProblem(`That didn’t go through. ${message}`);
  }
  return 'done';
}
