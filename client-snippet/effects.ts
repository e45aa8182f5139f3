import type { Media, Point } from '../protocol/messages.js';
import { lazily, load } from './load.js';
import type { Marks, MissedInk } from './overlays/marks.js';
import type { SessionView } from './role.js';

/** Decides which of the room's pointers, ink, zoom and media this screen shows. */
export class Effects {
  private readonly pointers = new Map<number, Point>();
  /** Undefined once the code that draws ink has arrived, and listens by itself. */
  private missedInk: MissedInk[] | undefined = [];
  private showMarks: ((marks: Marks, needed: unknown) => void) | undefined;
  private playMedia: ((media: Media | null, needed: unknown) => void) | undefined;

  constructor(private readonly session: SessionView) {
    const keepInk = (event: MissedInk) => this.missedInk?.push(event) && this.update();
    session.link.socket
      .on('welcome', () => (this.missedInk &&= []))
      .on('disconnect', () => {
        this.pointers.clear();
        this.update();
      })
      .on('ink', keepInk)
      .on('writing', keepInk)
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
    if (!state || !follower) return;

    const { deck } = follower;
    this.showMarks ??= lazily(async () => {
      const { marksOn } = await load(api.server, 'marks');
      const show = marksOn(deck, layer, session, this.missedInk);
      this.missedInk = undefined;
      return show;
    });
    this.playMedia ??= lazily(async () => (await load(api.server, 'media')).mediaOf(session, deck));

    const onRoomsStep = role.following || follower.shown === state.step;
    const marked = connected && onRoomsStep && !state.blackout;
    const marks: Marks = {
      pointers: marked ? this.pointers : new Map(),
      zoom: connected && role.following ? state.zoom : null,
    };
    const hasInk = state.hasInk || state.board || this.missedInk?.length;
    this.showMarks(marks, marks.pointers.size || marks.zoom || hasInk);
    const media = role.following ? state.media : null;
    this.playMedia(media, media);
  }
}
