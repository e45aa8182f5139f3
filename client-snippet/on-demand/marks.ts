/** Decides which of the room's pointers, ink, zoom and media this screen shows. */
import { boardButtonLabel } from '../../browser/ink/overlay.js';
import { NO_INK, RoomInk, type InkView } from '../../browser/ink/room-ink.js';
import { button } from '../../browser/participation/dom.js';
import type { Stroke } from '../../protocol/ink.js';
import type { Media, Point, PointerUpdate } from '../../protocol/messages.js';
import type { Deck } from '../deck/deck.js';
import { lazily, load } from '../load.js';
import { keepFromEngine } from '../overlays/dom.js';
import { drawMarksOn } from '../overlays/draw-marks.js';
import type { Layer } from '../overlays/layer.js';
import type { Marks, MissedEvent } from '../overlays/marks.js';
import type { SessionView } from '../role.js';

const BUTTON_CSS = `
.boards{position:absolute;left:50%;bottom:12px;margin:0;transform:translateX(-50%);min-height:44px;
padding:0 18px;border:1px solid #fff8;border-radius:22px;background:#1b232e;color:inherit;font:inherit;
pointer-events:auto;cursor:pointer}`;

/** Returns the function that brings them in line with the session. */
export function effectsOf(session: SessionView, missed: MissedEvent[] = []): () => void {
  const { link, api, layer } = session;
  /** They need the deck, whose engine may not be ready yet. */
  let draw: ((marks: Marks) => void) | undefined;
  let playMedia: ((media: Media | null, needed: unknown) => void) | undefined;
  const pointers = new Map<number, Point>();
  const roomInk = new RoomInk(link, api, update);
  const boardButton = button('', () => roomInk.turnBoard(), 'boards');
  boardButton.hidden = true;
  keepFromEngine(layer.add(boardButton, BUTTON_CSS));

  function movePointers(updates: PointerUpdate[]): void {
    for (const { id, at } of updates) {
      if (at) pointers.set(id, at);
      else pointers.delete(id);
    }
    update();
  }

  function inkOnScreen(): InkView {
    const { state, role, follower } = session;
    // The room may be on a version of the deck that this page has yet to load.
    if (!state || state !== link.state || state.blackout || role.hidesBoard) return NO_INK;
    if (role.following) return roomInk.viewAt(null);
    return follower?.shown ? roomInk.viewAt(follower.shown) : NO_INK;
  }

  function update(): void {
    const { state, role, follower, connected } = session;
    if (!connected) pointers.clear();
    if (!follower) return;
    draw ??= drawMarksOn(follower.deck, layer);
    const ink = inkOnScreen();
    const label = boardButtonLabel(ink);
    boardButton.hidden = ink.boards === 0 || role.name === 'stage';
    if (boardButton.textContent !== label) boardButton.textContent = label;
    const isOnRoomsStep = role.following || follower.shown === state?.step;
    draw({
      pointers: state && isOnRoomsStep && !state.blackout ? pointers : new Map(),
      ink,
      zoom: (connected && role.following && state?.zoom) || null,
    });
  }

  link.socket.on('pointers', movePointers);
  for (const [name, data] of missed) {
    if (name === 'ink') roomInk.takeInk(data);
    else if (name === 'writing') roomInk.takeWriting(data);
    else movePointers(data);
  }
  return () => {
    update();
    const { state, role, follower } = session;
    if (!state || !follower) return;
    const { deck } = follower;
    playMedia ??= lazily(async () => (await load(api.server, 'media')).mediaOf(session, deck));
    const media = role.following ? state.media : null;
    playMedia(media, media);
  };
}

/** For the client.js of an earlier release, which listens and decides by itself. */
export function marksOn(deck: Deck, layer: Layer) {
  const draw = drawMarksOn(deck, layer);
  return ({ strokes, ...marks }: Omit<Marks, 'ink'> & { strokes: readonly Stroke[] }) =>
    draw({ ...marks, ink: { ...NO_INK, strokes, board: strokes[0]?.onBoard ? 1 : 0 } });
}
