import { make } from '../../browser/participation/dom.js';
import { SLIDE_UNITS, type Point } from '../../protocol/messages.js';

export const POINTER_CSS = `
.dot{position:absolute;width:max(14px,2.2vmin);height:max(14px,2.2vmin);border-radius:50%;
transform:translate(-50%,-50%);background:currentColor;
box-shadow:0 0 0 2px #fffc,0 0 14px 5px currentColor;transition:left 70ms linear,top 70ms linear}
.idle{opacity:0;transition:opacity 1s}`;
/** A dot fades after this long without moving, which leaves time to rest it on a word and talk. */
const IDLE_AFTER_MS = 4_000;
/** Each of these colours can be seen on a white slide and on a black one. */
const COLORS = ['#ff1f1f', '#1677ff', '#00b341', '#ff2bd6', '#ff8400', '#00b8c9', '#9a3dff'];

/** Picks a colour by the pointer's id, so that all screens agree, unless another dot has it. */
function colorFor(id: number, taken: string[]): string {
  const choices = COLORS.map((_, n) => COLORS[(id + n) % COLORS.length]);
  const goldenAngle = 137.5;
  return choices.find((c) => c && !taken.includes(c)) ?? `hsl(${id * goldenAngle},90%,45%)`;
}

interface Dot {
  element: HTMLElement;
  color: string;
  at?: Point;
  idling?: ReturnType<typeof setTimeout>;
}

/** Returns a function that draws a dot for each pointer in `slide`, which has the slide's box. */
export function pointersIn(slide: HTMLElement): (pointers: ReadonlyMap<number, Point>) => void {
  const dots = new Map<number, Dot>();

  function addDot(id: number): Dot {
    const taken = [...dots.values()].map(({ color }) => color);
    const dot = {
      element: slide.appendChild(make('div', { className: 'dot' })),
      color: colorFor(id, taken),
    };
    dot.element.style.color = dot.color;
    dots.set(id, dot);
    return dot;
  }

  return (pointers) => {
    for (const [id, dot] of dots) {
      if (pointers.has(id)) continue;
      dot.element.remove();
      dots.delete(id);
    }
    for (const [id, at] of pointers) {
      const dot = dots.get(id) ?? addDot(id);
      if (dot.at === at) continue;
      const { style, classList } = dot.element;
      dot.at = at;
      style.left = `${(100 * at.x) / SLIDE_UNITS}%`;
      style.top = `${(100 * at.y) / SLIDE_UNITS}%`;
      classList.remove('idle');
      clearTimeout(dot.idling);
      dot.idling = setTimeout(() => classList.add('idle'), IDLE_AFTER_MS);
    }
  };
}
