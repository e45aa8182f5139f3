import { SLIDE_UNITS, type Point } from '../../protocol/messages.js';
import { element } from './dom.js';

export const POINTER_CSS = `
.dot{position:absolute;width:max(14px,2.2vmin);height:max(14px,2.2vmin);border-radius:50%;
transform:translate(-50%,-50%);background:currentColor;
box-shadow:0 0 0 2px #fffc,0 0 14px 5px currentColor;transition:left 70ms linear,top 70ms linear}
.idle{opacity:0;transition:opacity 1s}`;
/** Long enough to hold a finger still on a word while talking about it. */
const IDLE_AFTER_MS = 4_000;
/** Steps of the golden angle keep any few hues far apart. */
const hueOf = (id: number) => (id * 137.5) % 360;
const huesApart = (a: number, b: number) => 180 - Math.abs(180 - Math.abs(a - b));
const HUES_APART = 30;

interface Dot {
  element: HTMLElement;
  hue: number;
  at?: Point;
  idling?: ReturnType<typeof setTimeout>;
}

/** Returns a function that draws a dot for each pointer in `slide`, which has the slide's box. */
export function pointersIn(slide: HTMLElement): (pointers: ReadonlyMap<number, Point>) => void {
  const dots = new Map<number, Dot>();

  function addDot(id: number): Dot {
    const inUse = [...dots.values()];
    const isFree = (hue: number) => inUse.every((dot) => huesApart(dot.hue, hue) >= HUES_APART);
    const hue = hueOf(id + ([0, 1, 2, 3, 4, 5, 6, 7].find((n) => isFree(hueOf(id + n))) ?? 0));
    const dot = { element: slide.appendChild(element('div', 'dot')), hue };
    dot.element.style.color = `hsl(${hue},100%,45%)`;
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
