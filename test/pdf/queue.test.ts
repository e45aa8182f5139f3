import { expect, onTestFinished, test, vi } from 'vitest';
import { pictureName } from '../../protocol/pdf-deck.js';
import { afterAwakeTime } from '../../server/decks/documents/awake-timer.js';
import { PictureQueue } from '../../server/decks/pictures/queue.js';
import { watch } from '../../server/decks/documents/watch.js';

/** A queue whose drawings end, or turn slow, when the test says so. */
function queueOn(shown) {
  const drawing = new Map();
  const draw = (picture, signal, onSlow) => {
    const name = pictureName(picture).replace('.webp', '');
    return new Promise((resolve, reject) => {
      drawing.set(name, { finish: () => resolve(Buffer.from(name)), onSlow });
      signal.addEventListener('abort', reject);
    }).finally(() => drawing.delete(name));
  };
  const queue = new PictureQueue({ stepCount: 9, draw }, { stepsOnShow: () => shown, failed() {} });
  onTestFinished(() => queue.close());
  return {
    drawing,
    ask: (picture, isStage = false) =>
      queue.picture(picture, { isStage, signal: new AbortController().signal }),
    expectDrawing: (...names) => expect.poll(() => [...drawing.keys()]).toEqual(names),
  };
}

test('a slow page on show is never stopped for others, which take turns beside it', async () => {
  const shown = [5];
  const { drawing, ask, expectDrawing } = queueOn(shown);
  for (const step of [5, 6, 7]) ask({ step, size: 480 });
  await expectDrawing('5-480');
  drawing.get('5-480').onSlow();
  await expectDrawing('5-480', '6-480');
  drawing.get('6-480').onSlow();
  await expectDrawing('5-480', '7-480');
  drawing.get('7-480').onSlow();
  await expectDrawing('5-480', '6-480');
  drawing.get('6-480').onSlow();

  shown[0] = 7;
  await expectDrawing('6-480', '7-480');
});

test('the stage’s tile goes before all that the hall has asked for', async () => {
  const { drawing, ask, expectDrawing } = queueOn([5]);
  const tile = (grid) => ({ step: 5, size: 1920, tile: { grid, column: 1, row: 1 } });
  for (const picture of [tile(3), tile(4), { step: 5, size: 960 }]) ask(picture);
  ask(tile(8), true);
  drawing.get('5-3-1-1').finish();
  await expectDrawing('5-8-1-1');
});

test('time in which the process stands still doesn’t count towards a timeout', async () => {
  const timedOut = vi.fn();
  afterAwakeTime(750, timedOut);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1_000);
  await new Promise((resolve) => setTimeout(resolve));
  expect(timedOut).not.toHaveBeenCalled();
  await expect.poll(() => timedOut.mock.calls).toHaveLength(1);
});

test('a save ends the loading of the one before, and that is no failure', async () => {
  const closing = new AbortController();
  const [signals, failed] = [[], vi.fn()];
  let state = 'second';
  const watching = watch({
    state: 'first',
    currentState: async () => state,
    signal: closing.signal,
    failed,
    saved: (signal) => {
      signals.push(signal);
      return new Promise((_, reject) => signal.addEventListener('abort', reject));
    },
  });
  await expect.poll(() => signals).toHaveLength(1);
  state = 'third';
  await expect.poll(() => signals.map(({ aborted }) => aborted)).toEqual([true, false]);
  closing.abort();
  await watching;
  expect(failed).not.toHaveBeenCalled();
});
