/** Reads pages through the renderer, and carries on when one hangs or crashes it. */
import type { Advice } from '../../common/advice.js';
import { errorMessage } from '../../common/errors.js';
import { printable } from '../../common/text.js';
import type { PageReading, Split } from './pdfium/types.js';
import type { Renderer } from './renderers.js';

const READ_MS = 5_000;
/**
 * Once failed pages have cost this much time, the rest are left unread, so that a file still opens
 * even if every page hangs.
 */
const MOST_LOST_MS = 4 * READ_MS;
const NOTHING: PageReading = {
  lines: [],
  noteLines: [],
  annotations: [],
  links: [],
  clips: [],
  objects: [],
  graphics: [],
  unembeddedLetters: '',
};

export class PageReader {
  /** The reason why each unread page was not read, by the page's index. */
  private readonly failures = new Map<number, string>();
  private lostMs = 0;

  constructor(readonly renderer: Renderer) {}

  async read(index: number, split: Split): Promise<PageReading> {
    const { renderer, failures } = this;
    if (failures.has(index)) return NOTHING;
    if (this.lostMs >= MOST_LOST_MS) {
      failures.set(index, 'too many pages hang');
      return NOTHING;
    }
    await renderer.start();
    const started = performance.now();
    return renderer.call('read', { index, split }, READ_MS).catch((error: unknown) => {
      this.lostMs += performance.now() - started;
      failures.set(index, errorMessage(error));
      return NOTHING;
    });
  }

  get advice(): Advice[] {
    const [first, ...others] = this.failures;
    if (!first) return [];
    const [index, cause] = first;
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    const what = `Page ${index + 1}${more} can't be read (${printable(cause)}), so a placeholder may be shown, without notes`;
    return [{ what, fix: 'simplify what is on it, and export again' }];
  }
}
