import { encode } from 'uqr';
import { make } from '../../browser/participation/dom.js';
import type { Layer } from './layer.js';
import { svgElement } from './dom.js';

const CSS = `
.link{position:absolute;inset:0;z-index:2;display:grid;place-items:center;background:#000c}
.card{max-width:80vw;padding:4vmin 5vmin;border-radius:3vmin;background:#fff;color:#16181d;
text-align:center;font-size:4vmin;line-height:1.25;overflow-wrap:anywhere}
.card svg{display:block;width:62vmin;height:62vmin;margin:auto}
.address{max-height:2.5em;overflow:hidden;font-weight:700}`;
/** The width of the blank border that the QR standard asks for, counted in the code's squares. */
const QUIET_ZONE = 4;

export function qrCode(text: string): SVGElement {
  const { data, size } = encode(text, { border: QUIET_ZONE, boostEcc: true });
  const squares = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  const code = svgElement('svg', {
    viewBox: `0 0 ${size} ${size}`,
    'shape-rendering': 'crispEdges',
    role: 'img',
    'aria-label': 'QR code of the address',
  });
  code.append(svgElement('path', { d: squares.join('') }));
  return code;
}

/** Returns a function that shows an address to the hall, or with null takes it away. */
export function linkOn(layer: Layer): (url: string | null) => void {
  const card = make('div', { className: 'card' });
  const screen = layer.add(make('aside', { className: 'link' }, card), CSS);
  screen.setAttribute('aria-label', 'The audience’s link');
  let shown: string | null | undefined;
  return (url) => {
    if (url === shown) return;
    shown = url;
    screen.hidden = !url;
    if (!url) return;
    card.replaceChildren('Follow on your own screen', make('div', { className: 'address' }, url));
    try {
      card.lastChild?.before(qrCode(url));
    } catch {
      // The address is too long for a QR code, so only its text is shown.
    }
  };
}
