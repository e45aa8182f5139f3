/** What the speaker is told about the pictures. */
import type { PictureIndex } from '../../../protocol/pictures.js';
import { asSentence, type Advice } from '../../common/advice.js';

export interface RehearsalReport {
  takenSteps: number;
  /** Why there are no pictures, or why some are missing. */
  trouble: Advice | undefined;
}

export const noPictures = (reason: string, fix: string): Advice => ({
  what: `There are no pictures of the slides, so phones must load the whole deck, because ${reason}`,
  fix,
});

export const TURNED_OFF = noPictures('--chrome is "none"', 'leave that out to have them taken');

export const HOSTED = asSentence(
  noPictures('it is hosted elsewhere', 'give Deckhand its folder to have them taken'),
);

export const noBrowser = (reason: string): Advice =>
  noPictures(reason, 'install Chrome, Edge or Chromium, or give --chrome its program');

export function describePictures(index: PictureIndex, report?: RehearsalReport): string {
  const cause = 'cause' in index ? index.cause : undefined;
  const takenHere = report?.takenSteps ?? 0;
  // In a cluster, a server that has taken none may be passing on another's.
  if (report?.trouble && (cause || takenHere > 0)) return asSentence(report.trouble);
  if (cause === 'no-presenter') {
    return 'There are no pictures of the slides for phones yet: they are taken once you open the stage or pair a phone.';
  }
  if (index.status === 'ready') return 'Phones get pictures of the slides, which load quickly.';
  return `Taking pictures of the slides for phones${takenHere ? `: ${takenHere} so far` : ''}…`;
}
