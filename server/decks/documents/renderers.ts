/** The threads that have one PDF open. There is one, and a second while the first is held up. */
import type { PdfFile, RendererCalls } from './pdfium/types.js';
import { RENDERER_SCRIPT, Thread } from './thread.js';

export type Renderer = Thread<RendererCalls>;

export class Renderers {
  private idle: Renderer | undefined;
  private readonly busy = new Set<Renderer>();
  private isClosed = false;

  constructor(private readonly file: PdfFile) {}

  /** Lends `work` a thread that nothing else is using. Aborting makes the thread's calls fail. */
  async use<Result>(
    signal: AbortSignal,
    work: (renderer: Renderer) => Promise<Result>,
  ): Promise<Result> {
    signal.throwIfAborted();
    if (this.isClosed) throw new Error('the deck was closed');
    const renderer = this.idle ?? new Thread<RendererCalls>(RENDERER_SCRIPT, this.file);
    const abort = () => void renderer.close();
    this.idle = undefined;
    this.busy.add(renderer);
    signal.addEventListener('abort', abort);
    try {
      return await work(renderer);
    } finally {
      signal.removeEventListener('abort', abort);
      if (this.idle || this.isClosed || signal.aborted) await renderer.close();
      else this.idle = renderer;
      this.busy.delete(renderer);
    }
  }

  /** Ends the thread that is idle. It starts again when it is needed. */
  async releaseMemory(): Promise<void> {
    await this.idle?.stop();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([this.idle, ...this.busy].map((renderer) => renderer?.close()));
  }
}
