import { useLayoutEffect, useRef } from 'preact/hooks';
import { drawInk } from '../../browser/ink.js';
import { Store, useStore } from '../../browser/store.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Point, Stroke } from '../../protocol/messages.js';
import { room, send, useRoom } from '../session.js';

/** In slide units. Closer points would use up the slide's ink and change nothing on screen. */
const SPACING = 20;
const COLORS = { Red: '#ff3b4e', Yellow: '#ffc933', Green: '#22c55e', Blue: '#3b8bff' };

interface Drawing {
  slide: number;
  stroke: Stroke;
}

const color = new Store(COLORS.Red);
/** The stroke under the finger. */
const drawing = new Store<Drawing | undefined>(undefined);
/** Finished strokes, which are shown from here until the room has them. */
const sending = new Store<Drawing[]>([]);

export function movePen({ x, y }: Point): void {
  const slide = drawing.value?.slide ?? room.value.state?.slide;
  const earlier = drawing.value?.stroke.points ?? [];
  const [lastX = Infinity, lastY = Infinity] = earlier.slice(-2);
  if (!slide || Math.hypot(x - lastX, y - lastY) < SPACING) return;
  const points = [...earlier, x, y];
  drawing.set({ slide, stroke: { color: color.value, points } });
  if (points.length >= LIMITS.pointsPerStroke) {
    liftPen();
    movePen({ x, y });
  }
}

export function liftPen(): void {
  const finished = drawing.value;
  if (!finished) return;
  drawing.set(undefined);
  sending.set([...sending.value, finished]);
  void send({ type: 'ink', ...finished }).then(() =>
    sending.set(sending.value.filter((other) => other !== finished)),
  );
}

/** For a stroke that turns out to be the start of a pinch. */
export const discardStroke = () => drawing.set(undefined);

/** The current slide's ink, over a slide of the given size in pixels. */
export function Ink({ width, height }: { width: number; height: number }) {
  const { strokes, state } = useRoom();
  const [unsent, underFinger] = [useStore(sending), useStore(drawing)];
  const svg = useRef<SVGSVGElement>(null);
  useLayoutEffect(() => {
    const own = [...unsent, underFinger].flatMap((one) =>
      one && one.slide === state?.slide ? one.stroke : [],
    );
    if (svg.current) drawInk(svg.current, [...strokes, ...own], { width, height });
  }, [strokes, unsent, underFinger, width, height]);
  return <svg id="ink" class="layer" ref={svg} />;
}

export function PenTools({ hidden }: { hidden: boolean }) {
  const chosen = useStore(color);
  const slide = useRoom().state?.slide;
  const erase = (type: 'undo-ink' | 'clear-ink') => slide && send({ type, slide });
  return (
    <div id="pen-tools" class="strip" hidden={hidden}>
      <div id="pen-colors" class="colors" role="radiogroup" aria-label="Ink colour">
        {Object.entries(COLORS).map(([name, value]) => (
          <input
            key={name}
            type="radio"
            name="color"
            value={value}
            aria-label={name}
            data-repeatable
            checked={value === chosen}
            style={{ '--ink': value }}
            onChange={() => color.set(value)}
          />
        ))}
      </div>
      <button id="undo-ink" data-repeatable onClick={() => erase('undo-ink')}>
        Undo
      </button>
      <button id="clear-ink" onClick={() => erase('clear-ink')}>
        Clear
      </button>
    </div>
  );
}
