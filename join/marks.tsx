/** The speaker's laser and ink, drawn by the same code as over the full deck. */
import { useLayoutEffect, useRef } from 'preact/hooks';
import { boardButtonLabel, INK_CSS, inkIn } from '../browser/ink/overlay.js';
import { NO_INK, RoomInk } from '../browser/ink/room-ink.js';
import { make } from '../browser/participation/dom.js';
import { Store, useStore } from '../browser/store.js';
import { POINTER_CSS, pointersIn } from '../client-snippet/overlays/pointers.js';
import type { Point } from '../protocol/messages.js';
import { api, link, room } from './session.js';

const pointers = new Store<ReadonlyMap<number, Point>>(new Map());
const ink = new Store(NO_INK);
let visitedStep: number | null = null;
const updateInk = () => ink.set(roomInk.viewAt(visitedStep));
const roomInk: RoomInk = new RoomInk(link, api, updateInk);

room.subscribe(updateInk);
link.socket
  .on('disconnect', () => pointers.set(new Map()))
  .on('pointers', (updates) => {
    const moved = new Map(pointers.value);
    for (const { id, at } of updates) {
      if (at) moved.set(id, at);
      else moved.delete(id);
    }
    pointers.set(moved);
  });
document.head.append(make('style', {}, INK_CSS + POINTER_CSS));

interface MarksProps {
  /** The step that the reader has paged to, or null while they are on the room's. */
  ownStep: number | null;
  /** The width of the slide's box, divided by its height. */
  ratio: number;
}

/** It fills its parent, which has the slide's box. */
export function Marks({ ownStep, ratio }: MarksProps) {
  const host = useRef<HTMLDivElement>(null);
  const draw = useRef<[ReturnType<typeof inkIn>, ReturnType<typeof pointersIn>]>(null);

  useLayoutEffect(() => {
    if (!host.current) return;
    const [drawInk, drawDots] = (draw.current ??= [inkIn(host.current), pointersIn(host.current)]);
    function update(): void {
      drawInk(ink.value, { width: ratio, height: 1 });
      drawDots(ownStep ? new Map() : pointers.value);
    }
    visitedStep = ownStep;
    updateInk();
    update();
    const subscriptions = [ink.subscribe(update), pointers.subscribe(update)];
    return () => subscriptions.forEach((end) => end());
  }, [ownStep, ratio]);

  return <div ref={host} class="marks" />;
}

/** For a reader who has paged to a slide that has boards. */
export function BoardButton() {
  const view = useStore(ink);
  return view.boards === 0 ? null : (
    <button id="turn-board" onClick={() => roomInk.turnBoard()}>
      {boardButtonLabel(view)}
    </button>
  );
}
