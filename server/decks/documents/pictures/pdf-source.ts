/** Draws a PDF's pages for the picture queue, in worker threads. */
import { pixelsOf, type Picture } from '../../../../protocol/pdf-deck.js';
import { afterAwakeTime } from '../awake-timer.js';
import type { Page } from '../pages.js';
import type { Renderers } from '../renderers.js';
import type { PictureSource } from '../../pictures/queue.js';

const SLOW_MS = 1_500;
const DRAW_MS = 15_000;
const ENCODE_MS = 60_000;

/** `steps` has the page of each step. */
export function pdfPictureSource(steps: Page[], renderers: Renderers): PictureSource {
  const draw = ({ step, size, tile }: Picture, signal: AbortSignal, onSlow: () => void) =>
    renderers.use(signal, async (renderer) => {
      const page = steps[step - 1];
      if (!page) throw new Error('there is no such page');
      await renderer.start();
      const { index, crop, ratio, unembeddedLetters } = page;
      const drawing = { index, crop, tile, unembeddedLetters, ...pixelsOf(ratio, size) };
      await renderer.call('draw', drawing, DRAW_MS).finally(afterAwakeTime(SLOW_MS, onSlow));
      const { bytes, isBloated } = await renderer.call('encode', undefined, ENCODE_MS);
      if (isBloated) await renderer.stop();
      return Buffer.from(bytes);
    });
  return { stepCount: steps.length, draw };
}
