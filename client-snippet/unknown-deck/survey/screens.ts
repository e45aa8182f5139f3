/** Makes a list of slides out of what a deck with no row has shown at each step. */
import type { Slide } from '../../../protocol/messages.js';
import { NOTES, NOTES_IF_UNSEEN } from '../../../protocol/notes.js';
import { countSteps } from '../../../protocol/steps.js';
import { describe } from '../../page/dom.js';
import { notesOfSlide } from '../../page/notes.js';
import { slideIn, takeSnapshot, type Snapshot } from '../snapshots/snapshot.js';

export interface Screen {
  /** The lines that may be its title, the likeliest first. */
  headings: string[];
  contents: string[];
  notes: string;
}

const HEADING = 'h1,h2,h3,h4,h5,h6,[role=heading]';
const MOST_HEADINGS = 6;
const LONGEST_HEADING = 200;
/** A step that keeps this share of the one before, under the same title, is a build. */
const KEPT_BY_BUILD = 0.7;

/** The line that a word belongs to. Animated titles are often cut into words or letters. */
function lineOf(element: Element): Element {
  const isInline = getComputedStyle(element).display.startsWith('inline');
  return isInline && element.parentElement ? lineOf(element.parentElement) : element;
}

/** Headings, and then other lines, the largest first. */
function headingsOf(snapshot: Snapshot): string[] {
  const lines = snapshot
    .map(({ element }) => element)
    .filter((each) => each.textContent.trim() && !each.closest(`${NOTES},${NOTES_IF_UNSEEN}`))
    .map((each) => each.closest(HEADING) ?? lineOf(each));
  return [...new Set(lines)]
    .map((line) => ({
      line,
      isHeading: Number(line.matches(HEADING)),
      size: parseFloat(getComputedStyle(line).fontSize),
    }))
    .sort((a, b) => b.isHeading - a.isHeading || b.size - a.size)
    .map(({ line }) => describe(line, 1).title.slice(0, LONGEST_HEADING))
    .filter((text) => /\p{L}/u.test(text))
    .slice(0, MOST_HEADINGS);
}

export function screenOf(snapshot: Snapshot): Screen {
  const holder = slideIn(snapshot) ?? document.body;
  return {
    headings: headingsOf(snapshot),
    contents: snapshot.map(({ content }) => content.replace(/\d+\s*(\/|of)\s*\d+/, '')),
    // The slide's number is not yet known, so notes that the deck keeps in one list are added
    // later, by `slidesOf`.
    notes: notesOfSlide(holder, NaN, [holder]),
  };
}

/** A step that was passed without being read counts as a slide with no title. */
export function slidesOf(read: (Screen | undefined)[]): Slide[] {
  const screens = read.map((screen) => screen ?? { headings: [], contents: [], notes: '' });
  /** Leaves out what every step shows, such as a header or a footer. */
  const ownOf = (screen: Screen, field: 'headings' | 'contents') =>
    screen[field].filter((text) => !screens.every((other) => other[field].includes(text)));
  const slides: Slide[] = [];
  let before: string[] = [];
  for (const screen of screens) {
    const [title = ''] = ownOf(screen, 'headings');
    const contents = ownOf(screen, 'contents');
    const kept = before.filter((text) => contents.includes(text)).length;
    const last = slides[slides.length - 1];
    if (last?.title === title && kept > 0 && kept >= before.length * KEPT_BY_BUILD) last.steps++;
    else {
      const nowhere = document.createElement('div');
      const listed = notesOfSlide(nowhere, slides.length, [nowhere]);
      const isOwn = screens.some(({ notes }) => notes !== screen.notes);
      slides.push({ title, steps: 1, notes: listed || (isOwn ? screen.notes : '') });
    }
    before = contents;
  }
  return slides;
}

/** Telling a wrap from a return to the title slide takes this many steps past the end. */
const WRAP_PROBE = 2;
const checkedEnds = new WeakSet<Slide[]>();

/** Whether the deck on screen has gone further than its list, or is behind it at its last step. */
export function endsTooSoon(slides: Slide[], step: number | null): boolean {
  const last = countSteps(slides);
  if (step !== last || checkedEnds.has(slides)) return (step ?? 0) > last + WRAP_PROBE;
  checkedEnds.add(slides);
  const headings = headingsOf(takeSnapshot());
  const isShown = slides.map(({ title }) => !!title && headings.includes(title));
  return !isShown.pop() && isShown.slice(-3).includes(true);
}
