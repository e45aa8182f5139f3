import { applyInk } from '../browser/ink.js';
import type { Media, Point, Stroke } from '../protocol/messages.js';
import { lazily, load } from './load.js';
import type { Marks } from './overlays/marks.js';
import type { SessionView } from './role.js';

const NO_INK: readonly Stroke[] = [];

/** Decides which of the room's pointers, ink, zoom and media this screen shows. */
export class Effects {
  private readonly pointers = new Map<number, Point>();
  private strokes = NO_INK;
  /** The slide and the page that `strokes` are on. */
  private inkedSlide: string | undefined;
  private showMarks: ((marks: Marks, needed: unknown) => void) | undefined;
  private playMedia: ((media: Media | null, needed: unknown) => void) | undefined;

  constructor(private readonly session: SessionView) {
    session.link.socket
      .on('welcome', () => {
        this.strokes = NO_INK;
      })
      .on('disconnect', () => {
        this.pointers.clear();
        this.update();
      })
      .on('ink', (update) => {
        this.dropOtherSlidesInk();
        if (update.slide === session.link.state?.slide)
          this.strokes = applyInk(this.strokes, update);
        this.update();
      })
      .on('pointers', (updates) => {
        for (const { id, at } of updates) {
          if (at) this.pointers.set(id, at);
          else this.pointers.delete(id);
        }
        this.update();
      });
  }

  update(): void {
    const { session } = this;
    const { state, follower, connected, role, layer, api } = session;
    this.dropOtherSlidesInk();
    if (!state || !follower) return;

    const { deck } = follower;
    this.showMarks ??= lazily(async () => (await load(api.server, 'marks')).marksOn(deck, layer));
    this.playMedia ??= lazily(async () => (await load(api.server, 'media')).mediaOf(session, deck));

    const onRoomsStep = role.following || follower.shown === state.step;
    const marked = connected && onRoomsStep && !state.blackout;
    const marks: Marks = {
      pointers: marked ? this.pointers : new Map(),
      strokes: marked ? this.strokes : NO_INK,
      zoom: connected && role.following ? state.zoom : null,
    };
    this.showMarks(marks, marks.pointers.size || marks.strokes.length || marks.zoom);
    const media = role.following ? state.media : null;
    this.playMedia(media, media);
  }

  private dropOtherSlidesInk(): void {
    const { state } = this.session.link;
    const slide = `${state?.slide} ${state?.page}`;
    if (slide !== this.inkedSlide) this.strokes = NO_INK;
    this.inkedSlide = slide;
  }
}
