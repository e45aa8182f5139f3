/**
 * A plan is what a survey has learnt about paging a deck: its controls, its steps and how long they
 * take. It travels to the room in the outline, and viewers fetch it from there.
 */
import type { PagingReply, Slide } from '../../protocol/messages.js';
import type { Paging } from '../../protocol/paging.js';
import { PREVIEW_FRAME_NAME } from '../../protocol/preview.js';
import { readSettings, tagsOnPage } from '../settings.js';
import { mayBeStage } from '../stage/token.js';
import type { Build } from './row/builds.js';
import { previousLoad } from './restart.js';
import { START_MS } from './timing.js';

/** What builds change is left out of the outline, since it is large and could quote a note. */
export type Plan = (Slide & { paging: Paging; builds?: Build[]; leaving?: Build })[];

const [tag] = tagsOnPage();
const settings = tag && readSettings(tag);

export const isPreview = window.name.startsWith(PREVIEW_FRAME_NAME);
export const isStage = !isPreview && !!settings && mayBeStage(settings);

/** Resolves to nothing for a presenter, who learns the deck itself, or if the room has no plan. */
export async function fetchPlan(): Promise<Plan | undefined> {
  // A second reload in a row for one step suggests that the plan doesn't fit this screen.
  if (!settings || isPreview || isStage || (previousLoad?.count ?? 0) > 1) return undefined;
  const url = new URL('api/paging', settings.server);
  url.searchParams.set('room', settings.room);
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(START_MS.least) });
    const { slides, page } = (await response.json()) as PagingReply;
    // The room may be on another deck of the same site.
    const isThisDeck =
      !page || decodeURI(location.pathname).endsWith(decodeURI(page.replace(/\?.*/, '')));
    return (isThisDeck && (slides as Plan | null)) || undefined;
  } catch {
    return undefined;
  }
}
