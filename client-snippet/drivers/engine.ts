import type { Driver } from './driver.js';

/** A built-in driver. */
export interface Engine extends Driver {
  /** Matches markup that shows this engine will start, so that the page isn't taken for unknown. */
  markup?: string;
}
