import type { Slide } from '../protocol/messages.js';
import { positionOf, type Position } from '../protocol/steps.js';
import type { Room } from './session.js';

export interface Place extends Position {
  slide: Slide;
  slides: Slide[];
  buildsLeft: number;
}

/** Where the room is in its outline. Undefined without one. */
export function placeOf({ state, outline }: Room): Place | undefined {
  if (!state || !outline) return undefined;
  const position = positionOf(outline, state.step);
  const slide = outline[position.index];
  if (!slide) return undefined;
  return { ...position, slide, slides: outline, buildsLeft: slide.steps - 1 - position.build };
}

export function titleOf(slide: Slide, index: number): string {
  return slide.title.trim() || `Slide ${index + 1}`;
}
