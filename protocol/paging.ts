/**
 * How a slide of a deck with no driver is paged. A presenter's copy of the deck learns this and
 * sends it in the outline, and viewers get it from `/api/paging`, so that they needn't experiment.
 */
import { LIMITS } from './limits.js';

export interface PagingMove {
  /** A key's name, or `button`, `dot`, `scrolling`, `click` or `wheel`. */
  control: string;
  /** How long the page went on changing after the press. Zero if it was done at once. */
  settleMs: number;
}

const WAYS = ['row', 'snapshots', 'hash', 'pages'] as const;

export interface Paging {
  /** What the deck's position is read from. */
  by: (typeof WAYS)[number];
  /** In a row, which of its elements the slide is, from 0. */
  element?: number;
  /** A hash that leads to the slide's first step. */
  hash?: string;
  /** For each of the slide's steps, the move that leads on from it. */
  moves?: PagingMove[];
  /** On the first slide: the control that goes back. */
  back?: string;
}

const LONGEST_CONTROL = 40;
const LONGEST_SETTLE_MS = 5_000;

const isControl = (value: unknown): value is string =>
  typeof value === 'string' && value.length > 0 && value.length <= LONGEST_CONTROL;
const isWhole = (value: unknown, most: number): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) <= most;

function readMove(value: unknown): PagingMove[] {
  const { control, settleMs } = Object(value) as Record<string, unknown>;
  return isControl(control) && isWhole(settleMs, LONGEST_SETTLE_MS) ? [{ control, settleMs }] : [];
}

/** Keeps what is well-formed. Viewers can do without any of it, so nothing is refused. */
export function readPaging(value: unknown): Paging | undefined {
  const { by, element, hash, moves, back } = Object(value) as Record<string, unknown>;
  const way = WAYS.find((each) => each === by);
  if (!way) return undefined;
  const paging: Paging = { by: way };
  if (isWhole(element, LIMITS.slides)) paging.element = element;
  if (typeof hash === 'string' && hash[0] === '#' && hash.length <= LIMITS.titleLength) {
    paging.hash = hash;
  }
  if (Array.isArray(moves)) paging.moves = moves.slice(0, LIMITS.stepsPerSlide).flatMap(readMove);
  if (isControl(back)) paging.back = back;
  return paging;
}
