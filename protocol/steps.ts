/** Converts between a room's one number and a place in the deck. */

export interface Position {
  /** The slide, from 0. */
  index: number;
  /** How many of its builds are shown. */
  build: number;
}

type Counted = readonly { steps: number }[];

export function countSteps(slides: Counted): number {
  return slides.reduce((sum, slide) => sum + slide.steps, 0);
}

/** A step past the end is the last slide, fully built. */
export function positionOf(slides: Counted, step: number): Position {
  let build = step - 1;
  for (const [index, { steps }] of slides.entries()) {
    if (build < steps || index === slides.length - 1) {
      return { index, build: Math.min(build, steps - 1) };
    }
    build -= steps;
  }
  return { index: 0, build: 0 };
}

export function stepOf(slides: Counted, { index, build }: Position): number {
  return countSteps(slides.slice(0, index)) + build + 1;
}
