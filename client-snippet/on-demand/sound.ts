import { make } from '../../browser/participation/dom.js';
import { keepTapsAfterDrags } from '../../browser/taps.js';
import { keepFromEngine, placeTopRight } from '../overlays/dom.js';
import type { Layer } from '../overlays/layer.js';
import { silenceFrames, tellEmbeddedPlayers } from '../page/silence-frames.js';
import type { Silence } from '../page/silence.js';

const CSS = `.sound{position:absolute;z-index:2;top:0;left:0;transform-origin:0 0;margin:0;padding:10px 16px;
border:0;border-radius:22px;font:inherit;color:#fff;background:#16181d;box-shadow:0 0 0 1px #fff4;
cursor:pointer;pointer-events:auto}
.sound:focus-visible{outline:2px solid #4ade80;outline-offset:1px}`;
const BELOW_BADGE_PX = 62;
const CHECK_MS = 300;

/** Lets a viewer choose sound, with a button that shows while there is something to hear. */
export function offerSound(silence: Silence, layer: Layer): void {
  silenceFrames(silence);
  const button = layer.add(make('button', { className: 'sound' }), CSS);
  keepTapsAfterDrags(button, 'button');
  keepFromEngine(button);

  function update(): void {
    const isPlaying =
      [...silence.players].some(({ paused }) => !paused) ||
      [...silence.contexts].some(({ state }) => state !== 'closed');
    button.hidden = !isPlaying;
    const label = `Turn sound ${silence.lifted ? 'off' : 'on'}`;
    if (button.textContent !== label) button.textContent = label;
    placeTopRight(button, BELOW_BADGE_PX);
  }

  button.onclick = () => {
    silence.lift(!silence.lifted);
    tellEmbeddedPlayers(silence.lifted);
    update();
  };
  setInterval(update, CHECK_MS);
  update();
}
