import Hammer from 'hammerjs';
import { isPointing } from '../pointing/pointing.js';

/** Longer than the wobble of a tap, and short enough for a swipe that starts near the edge. */
const SWIPE_PX = 24;
/** A browser's click follows the lifted finger within this time. */
const CLICK_WITHIN_MS = 400;

export type Move = 'advance' | 'recede';

interface SwipeListener {
  /** The move that lifting the finger would make now. */
  aim(move: Move | undefined): void;
  move(move: Move): void;
}

/** Distance decides, not speed, so a slow drag counts and one that returns is called off. */
function moveOf({ deltaX, deltaY, maxPointers }: HammerInput): Move | undefined {
  const sideways = Math.abs(deltaX) >= Math.max(SWIPE_PX, Math.abs(deltaY));
  if (!sideways || maxPointers > 1) return undefined;
  return deltaX < 0 ? 'advance' : 'recede';
}

/** The listeners last as long as `pad` does. */
export function listenForSwipes(pad: HTMLElement, listener: SwipeListener): void {
  /** A finger on the pad may be the second one of a pinch on the preview. */
  let isPartOfPinch = false;
  let isDragging = false;
  let draggedAt = -Infinity;
  pad.addEventListener('pointerdown', () => {
    isPartOfPinch = isPointing();
    draggedAt = -Infinity;
  });

  const hammer = new Hammer.Manager(pad, { touchAction: 'none' });
  hammer.add(new Hammer.Pan({ pointers: 0, threshold: SWIPE_PX - 1 }));
  hammer.on('panstart panmove', (drag) => {
    isDragging = true;
    isPartOfPinch ||= isPointing();
    listener.aim(isPartOfPinch ? undefined : moveOf(drag));
  });
  hammer.on('panend pancancel', (drag) => {
    isDragging = false;
    draggedAt = performance.now();
    listener.aim(undefined);
    const move = moveOf(drag);
    if (move && drag.type === 'panend' && !isPartOfPinch) listener.move(move);
  });

  // A drag that starts and ends on a button is not also a press of it.
  const swallowClick = (event: MouseEvent) => {
    const isByPointer = event.detail > 0;
    if (isByPointer && performance.now() - draggedAt < CLICK_WITHIN_MS) event.stopPropagation();
  };
  pad.addEventListener('click', swallowClick, true);

  // `touch-action` stops neither Safari's swipe back from the edge nor Chrome's invisible fling,
  // which swallows the next tap. A touch on a button is left alone until it moves, or it would never click.
  const keepFromBrowser = (event: TouchEvent) => {
    const isOnButton = (event.target as Element).closest('button');
    if (event.cancelable && (isDragging || !isOnButton)) event.preventDefault();
  };
  pad.addEventListener('touchstart', keepFromBrowser, { passive: false });
  pad.addEventListener('touchmove', keepFromBrowser, { passive: false });
}
