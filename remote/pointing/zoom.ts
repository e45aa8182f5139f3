import { useStore } from '../../browser/store.js';
import { SLIDE_UNITS, type Point, type Zoom } from '../../protocol/messages.js';
import { onSession, room, useRoom } from '../session.js';
import { Setting } from '../setting.js';
import { pointAt, WHOLE_SLIDE, zoomHolding, type Spot } from './geometry.js';

/** A pinch to less than this scale turns the zoom off. */
const LEAST_SCALE = 1.05;

const setting = new Setting<Zoom>((zoom) => ({
  type: 'zoom',
  zoom: zoom.scale > 1 ? zoom : null,
  slide: room.value.state?.slide,
}));
onSession('leaving', () => setting.cancel());

export const currentZoom = () => setting.value ?? room.value.state?.zoom ?? WHOLE_SLIDE;

export function useZoom(): Zoom {
  useRoom();
  useStore(setting);
  return currentZoom();
}

/** Zooms so that `anchor`, a point of the slide, lies under `spot`. */
export function zoomTo(anchor: Point, spot: Spot, scale: number): void {
  void setting.change(scale < LEAST_SCALE ? WHOLE_SLIDE : zoomHolding(anchor, spot, scale));
}

export function zoomBy(factor: number, spot: Spot): void {
  const zoom = currentZoom();
  zoomTo(pointAt(spot, zoom), spot, zoom.scale * factor);
}

export const zoomOut = () => setting.change(WHOLE_SLIDE);

/** The CSS transform that shows a zoom on a layer the size of the slide. */
export function zoomTransform({ x, y, scale }: Zoom): string {
  const shift = (centre: number) => `${50 - (100 * scale * centre) / SLIDE_UNITS}%`;
  return `translate(${shift(x)}, ${shift(y)}) scale(${scale})`;
}
