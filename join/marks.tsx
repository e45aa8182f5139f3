/** The speaker's laser and ink, drawn by the same code as over the full deck. */
import { useLayoutEffect, useRef } from 'preact/hooks';
import { make } from '../browser/participation/dom.js';
import { Store } from '../browser/store.js';
import { INK_CSS, inkIn } from '../client-snippet/overlays/ink.js';
import { POINTER_CSS, pointersIn } from '../client-snippet/overlays/pointers.js';
import { applyInk } from '../protocol/ink.js';
import type { Point, Stroke } from '../protocol/messages.js';
import { link, room } from './session.js';

const NO_INK: readonly Stroke[] = [];
const pointers = new Store<ReadonlyMap<number, Point>>(new Map());
const strokes = new Store(NO_INK);
let inkedSlide: string | undefined;

room.subscribe(() => {
  const { state } = room.value;
  const slide = `${state?.slide} ${state?.page}`;
  if (slide !== inkedSlide) strokes.set(NO_INK);
  inkedSlide = slide;
});
link.socket
  .on('welcome', () => strokes.set(NO_INK))
  .on('disconnect', () => pointers.set(new Map()))
  .on('ink', (update) => {
    if (update.slide === link.state?.slide) strokes.set(applyInk(strokes.value, update));
  })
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
  const draw = useRef<{ ink: ReturnType<typeof inkIn>; dots: ReturnType<typeof pointersIn> }>(null);

  useLayoutEffect(() => {
    if (!host.current) return;
    const { ink, dots } = (draw.current ??= {
      ink: inkIn(host.current),
      dots: pointersIn(host.current),
    });
    function update(): void {
      ink(ownStep ? NO_INK : strokes.value, { left: 0, top: 0, width: ratio, height: 1 });
      dots(ownStep ? new Map() : pointers.value);
    }
    update();
    const subscriptions = [strokes.subscribe(update), pointers.subscribe(update)];
    return () => subscriptions.forEach((end) => end());
  }, [ownStep, ratio]);

  return <div ref={host} class="marks" aria-hidden="true" />;
}
