/** Which step this reader sees: the room's, or one that they have paged to within the speaker's limit. */
import { availablePictures } from '../browser/pictures/deck-pictures.js';
import { Store } from '../browser/store.js';
import type { State } from '../protocol/messages.js';
import type { AvailablePictures } from '../protocol/pictures.js';
import { isShown, nextShown } from '../protocol/shown.js';
import { countSteps, positionOf } from '../protocol/steps.js';
import { pictures, room } from './session.js';

const LOCKED = 'The presenter has locked the slides';
const NOT_SHOWN = 'That slide hasn’t been shown yet';
const NOTICE_MS = 3_000;

export interface Position {
  index: AvailablePictures;
  step: number;
  /** The slide's number, counted from 1. */
  slide: number;
  isLive: boolean;
  /** The deck has been saved, and this is its last version, which stays until the new pictures come. */
  isOutdated: boolean;
}

/** Undefined while there are no pictures to show. */
export const position = new Store<Position | undefined>(undefined);
/** Why the reader's last move was refused. */
export const notice = new Store('');

/** The step that the reader has paged to. */
let ownStep: number | undefined;
let deckId: string | undefined;
let noticeTimer: ReturnType<typeof setTimeout> | undefined;

const slidesOf = ({ slides }: AvailablePictures) => slides?.map((steps) => ({ steps }));

/** Where slides can't be listed, only the steps that the talk has reached are known to exist. */
export function lastStepOf(index: AvailablePictures, state: State): number {
  const slides = slidesOf(index);
  return slides ? countSteps(slides) : (state.lastStep ?? state.furthest);
}

function mayOpen(state: State, step: number): boolean {
  return state.browsing === 'free' || (state.browsing === 'shown' && isShown(state, step));
}

function update(): void {
  const { state } = room.value;
  const index = availablePictures(pictures.value, state);
  const isSameDeck = deckId === state?.deck?.id && !state?.page;
  deckId = state?.deck?.id;
  if (!isSameDeck) ownStep = undefined;
  if (!state || !index) {
    const isComing = (pictures.value?.status ?? 'waiting') === 'waiting';
    const held = isSameDeck && isComing ? position.value : undefined;
    return position.set(held && { ...held, isOutdated: true });
  }

  const last = lastStepOf(index, state);
  const liveStep = Math.min(state.step, last);
  if (ownStep && (ownStep > last || !mayOpen(state, ownStep))) ownStep = undefined;
  const step = ownStep ?? liveStep;
  const slides = slidesOf(index);
  const slide = slides ? positionOf(slides, step).index + 1 : step;
  position.set({ index, step, slide, isLive: !ownStep, isOutdated: false });
}
room.subscribe(update);
pictures.subscribe(update);

function say(sentence: string): void {
  notice.set(sentence);
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => notice.set(''), NOTICE_MS);
}

export function goTo(step: number): void {
  const [{ state }, at] = [room.value, position.value];
  if (!state || !at || at.isOutdated || state.blackout) return;
  if (!(step >= 1 && step <= lastStepOf(at.index, state))) return;
  if (step === state.step) return backToLive();
  if (!mayOpen(state, step)) return say(state.browsing === 'locked' ? LOCKED : NOT_SHOWN);
  ownStep = step;
  notice.set('');
  update();
}

/** Under the limit "only what has been shown", paging leads across what the speaker jumped over. */
export function moveBy(direction: number): void {
  const [{ state }, at] = [room.value, position.value];
  if (!state || !at) return;
  const step = at.step + direction;
  goTo((state.browsing === 'shown' && nextShown(state, step, direction)) || step);
}

export function backToLive(): void {
  ownStep = undefined;
  notice.set('');
  update();
}
