import type { ProblemError } from '../../browser/api.js';
import type { Slide, State } from '../../protocol/messages.js';
import { showProblem } from '../notices.js';
import { commands, onSession, room } from '../session.js';

const RETRY_MS = 2_000;

const shapeOf = (slides?: Slide[] | null) => slides?.map(({ steps }) => steps).join();

/** Gives the room the outline that the preview has read. */
export class OutlineUpload {
  /** Null when the preview has none, and undefined until it has said. */
  private slides: Slide[] | null | undefined;
  private queue = Promise.resolve();

  /**
   * A deck that is hosted elsewhere has no version. `onStale` is called when the room's outline
   * suggests that it has been edited since the preview loaded.
   */
  constructor(onStale: () => void) {
    let wasAway = false;
    onSession('welcome', () => (wasAway = true));
    onSession('outline', () => {
      // Sending the held outline again could undo an edit, so it is read from a fresh copy.
      const inDoubt = wasAway || !room.value.outline;
      wasAway = false;
      if (inDoubt && this.slides && shapeOf(this.slides) !== shapeOf(room.value.outline)) onStale();
    });
  }

  /** The preview is being replaced. */
  forget(): void {
    this.slides = undefined;
  }

  offer(slides: Slide[] | null): void {
    this.slides = slides;
    const { outline, state } = room.value;
    // A deck that has no list must not be left with the list of the one before.
    if (slides || outline) this.queue = this.queue.then(() => this.upload(slides, state));
  }

  private async upload(slides: Slide[] | null, state: State | undefined): Promise<void> {
    const [page, version] = [state?.page, state?.deck?.version ?? undefined];
    while (slides === this.slides) {
      try {
        await commands.send({ type: 'outline', slides, page, version });
        return;
      } catch (error) {
        const { retry, message } = error as ProblemError;
        if (!retry) return showProblem(`The slides can’t be listed. ${message}`);
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }
}
