import { countPoints } from '../../protocol/ink.js';
import { LIMITS } from '../../protocol/limits.js';
import { room } from '../session.js';
import { expectedStrokes } from './outbox.js';

const NEARLY_FULL = 0.8;
/**
 * The space for ink counts as full at this share. The rest is left for the stroke that is under
 * way, so that the room never refuses one.
 */
const FULL = 0.94;

/** What to tell a writer who is running out of space for ink, if anything. */
export function spaceWarning(): { text: string; isFull: boolean } | undefined {
  const { state, desk } = room.value;
  const strokes = expectedStrokes();
  const ofRoom = (desk?.inkUsed ?? 0) / 100;
  const ofSheet = Math.max(
    countPoints(strokes) / LIMITS.pointsPerSlide,
    strokes.length / LIMITS.strokesPerSlide,
  );
  const used = Math.max(ofRoom, ofSheet);
  if (used < NEARLY_FULL) return undefined;
  const isFull = used >= FULL;
  const how = isFull ? 'full' : 'nearly full';
  const text =
    ofRoom > ofSheet
      ? `This deck is ${how} of ink. Clear slides or boards that you no longer need.`
      : `This ${state?.board ? 'board' : 'slide'} is ${how}. Go on with a new board, or erase some ink.`;
  return { text, isFull };
}
