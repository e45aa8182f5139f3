import {
  applyInk,
  joinPoints,
  type InkUpdate,
  type LivePoints,
  type Sheet,
  type SlideInk,
  type Stroke,
} from '../../protocol/ink.js';
import type { State } from '../../protocol/messages.js';
import type { Api } from '../api.js';
import type { Link } from '../link.js';

/**
 * A live stroke is removed after this long without new points, as its writer has lost the
 * connection.
 */
const LIVE_FOR_MS = 4_000;
const RETRY_MS = 2_000;
const NONE: readonly Stroke[] = [];

/** The ink that a screen shows. */
export interface InkView {
  strokes: readonly Stroke[];
  /** The strokes that are still being written. */
  live: readonly Stroke[];
  /** The board that covers the slide, from 1, or 0 for none. */
  board: number;
  /** How many boards the viewer may leaf through. It is 0 while they follow the room. */
  boards: number;
}

export const NO_INK: InkView = { strokes: NONE, live: NONE, board: 0, boards: 0 };

/** A viewer's stay on a step that they have paged to. */
interface Visit {
  step: number;
  /** The board that they have opened there, or 0. */
  board: number;
  ink?: SlideInk;
  /** The room's state when it was last looked at. */
  seen: State;
}

const isSameSheet = (one: Partial<Sheet>, other: Partial<Sheet>) =>
  one.slide === other.slide && (one.board ?? 0) === (other.board ?? 0);

/** Whether a visited slide's ink may have changed without this screen being sent it. */
function isStale({ seen, ink }: Visit, state: State): boolean {
  const deckOf = ({ page, deck, hasInk, lastStep }: State) =>
    JSON.stringify([page, deck, hasInk, lastStep]);
  const hasRoomLeft = seen.slide === ink?.slide && !isSameSheet(seen, state);
  return hasRoomLeft || deckOf(seen) !== deckOf(state);
}

/** Holds the ink on the room's sheet, and fetches that of a slide that a viewer has paged to. */
export class RoomInk {
  private held: Partial<Sheet> & { strokes: readonly Stroke[] } = { strokes: NONE };
  private page: string | undefined;
  private readonly live = new Map<string, LivePoints & { expiry: number }>();
  /** The ids of strokes that have just been stored. Their last live points may come after them. */
  private readonly finished = new Set<string>();
  private visit: Visit | undefined;

  constructor(
    private readonly link: Link,
    private readonly api: Api,
    private readonly changed: () => void,
  ) {
    this.page = link.state?.page;
    link.socket
      .on('welcome', () => (this.held = { strokes: NONE }))
      .on('state', ({ slide, page }) => {
        if (slide !== this.held.slide || page !== this.page) this.held = { strokes: NONE };
        this.page = page;
        this.changed();
      })
      .on('ink', (update) => this.takeInk(update))
      .on('writing', (round) => this.takeWriting(round));
  }

  takeInk(update: InkUpdate): void {
    const { slide, board, add } = update;
    this.held = { slide, board, strokes: applyInk(this.held.strokes, update) };
    const ids = add.flatMap(({ id }) => id ?? []);
    for (const id of ids) {
      this.live.delete(id);
      this.finished.add(id);
    }
    setTimeout(() => ids.forEach((id) => this.finished.delete(id)), LIVE_FOR_MS);
    this.changed();
  }

  takeWriting(round: LivePoints[]): void {
    for (const next of round) {
      const { id, points } = next.stroke;
      const earlier = this.live.get(id);
      clearTimeout(earlier?.expiry);
      this.live.delete(id);
      if (points.length === 0 || this.finished.has(id)) continue;
      const stroke = earlier ? joinPoints(earlier.stroke, next.stroke) : next.stroke;
      const expiry = window.setTimeout(() => this.live.delete(id) && this.changed(), LIVE_FOR_MS);
      this.live.set(id, { ...next, stroke, expiry });
    }
    this.changed();
  }

  /** `step` is where a viewer has paged to, or null while the screen follows the room. */
  viewAt(step: number | null): InkView {
    const { state } = this.link;
    if (!state) return NO_INK;
    if (step === null) {
      this.visit = undefined;
      return this.onShow(state);
    }
    const { ink, board } = this.visitStep(step, state);
    const slide = step === state.step ? state.slide : ink?.slide;
    const boards = ink?.boards.length ?? 0;
    if (isSameSheet({ slide, board }, state)) return { ...this.onShow(state), boards };
    const strokes = (board ? ink?.boards[board - 1] : ink?.strokes) ?? NONE;
    return { strokes, live: NONE, board, boards };
  }

  /** Takes a viewer who has paged away to that slide's next board, and from the last to the slide. */
  turnBoard(): void {
    const { visit } = this;
    if (visit?.ink) visit.board = visit.board < visit.ink.boards.length ? visit.board + 1 : 0;
    this.changed();
  }

  private onShow(state: State): InkView {
    const isHeld = isSameSheet(this.held, state) && this.page === state.page;
    const live = [...this.live.values()].filter((sheet) => isSameSheet(sheet, state));
    return {
      strokes: isHeld ? this.held.strokes : NONE,
      live: live.length > 0 ? live.map(({ stroke }) => stroke) : NONE,
      board: state.board ?? 0,
      boards: 0,
    };
  }

  private visitStep(step: number, state: State): Visit {
    const earlier = this.visit?.step === step ? this.visit : undefined;
    if (earlier && !isStale(earlier, state)) return Object.assign(earlier, { seen: state });
    // What was fetched before stays on screen until the answer is in.
    this.visit = { board: 0, ...(state.hasInk && earlier), step, seen: state };
    if (state.hasInk) void this.fetchInk(this.visit);
    return this.visit;
  }

  private async fetchInk(visit: Visit): Promise<void> {
    while (visit === this.visit) {
      try {
        visit.ink = await this.api.json<SlideInk>(`api/ink?step=${visit.step}`, { method: 'GET' });
        return this.changed();
      } catch {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      }
    }
  }
}
