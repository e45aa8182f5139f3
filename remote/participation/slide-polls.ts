import type { Slide } from '../../protocol/messages.js';
import { readPolls, type NotedPolls } from '../../protocol/poll-notes.js';
import type { Place } from '../place.js';

const NONE: NotedPolls = { polls: [], faults: [], notes: '' };
const parsed = new WeakMap<Slide, NotedPolls>();

/** A template's content runs no script and fetches nothing. */
const parseHtml = (innerHTML: string) =>
  Object.assign(document.createElement('template'), { innerHTML }).content;

function read(slide: Slide): NotedPolls {
  const noted = parsed.get(slide) ?? readPolls(slide.notes ?? '', parseHtml);
  parsed.set(slide, noted);
  return noted;
}

export const hasPoll = (slide: Slide) => read(slide).polls.length > 0;

/** The current slide's polls, and the rest of its notes. */
export function slidePolls(place: Place | undefined): NotedPolls {
  if (!place) return NONE;
  const noted = read(place.slide);
  // A poll that the deck asks again, say after a discussion, gets a key so that it counts anew.
  const polls = noted.polls.map((poll) => {
    const earlier = place.slides.slice(0, place.index).flatMap((slide) => read(slide).polls);
    const repeats = earlier.filter(({ question }) => question === poll.question).length;
    return repeats ? { ...poll, key: String(repeats) } : poll;
  });
  return { ...noted, polls };
}
