import { make } from '../../browser/participation/dom.js';
import type { Layer } from './layer.js';

/** Returns the switch for a black screen. */
export function blackoutOn(layer: Layer): (on: boolean) => void {
  const screen = make('div', { className: 'blackout' });
  screen.hidden = true;
  screen.setAttribute('role', 'img');
  screen.setAttribute('aria-label', 'The presenter has blanked the screen');
  layer.add(screen, '.blackout{position:absolute;inset:0;z-index:1;background:#000}');
  return (on) => screen.toggleAttribute('hidden', !on);
}
