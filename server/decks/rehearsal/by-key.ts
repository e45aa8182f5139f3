/** Pages through a deck by its own keys, as a person would without Deckhand. */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Reading, PageText, View } from './in-page/readings.js';
import { HangError } from './deadline.js';
import type { Tab } from './tab.js';
import { finderIn, isBlank, isSame, partsOf, without } from './views.js';

export const MOST_STEPS = 600;
export const LONGEST_PASS_MS = 150_000;
/** A deck may ignore keys during a transition, or answer one late. */
const INPUT_LOCK_MS = 1_300;
const RETRY_MS = 120;
/**
 * A build that changes only a colour or a position can't be told from no move at all. While the
 * page's markup keeps changing, the key is pressed up to this many times before the deck counts as
 * ended.
 */
const MOST_UNSEEN_BUILDS = 15;
/** Two keys that show the same for this many steps are taken to do the same. */
const AGREEING_STEPS = 6;
const FIRST_PAINT_MS = 4_000;
const STEADY_MS = 400;
/** How long a deck may say that it is loading. The snippet gives it as long. */
const LOADING_MS = 15_000;
const LOADING =
  /loading|please wait|cargando|carregando|chargement|caricamento|l[aä]d(en|t)|загрузка|加载|載入|読み込み|로딩/i;
const LONGEST_PLACEHOLDER = 60;
export const BUTTON = 'its Next button';

export interface Step extends Reading {
  /** How many presses it took to get here from the view before. */
  presses: number;
}

export interface Walk {
  tab: Tab;
  /** A key's name, or `BUTTON`. */
  move: string;
  steps: Step[];
  /** `limit`: it was still going when the steps or the time ran out. */
  ending: 'end' | 'limit' | 'hang';
  isLoaded: boolean;
  text: PageText[];
}

/** Whether the screen has only a few words that say that it is loading, or only a spinner. */
function isPlaceholder({ text, pictures }: View): boolean {
  const words = text.join(' ');
  if (!words) return pictures.length > 0 && pictures.every((name) => /^svg$| shapes$/.test(name));
  return words.length < LONGEST_PLACEHOLDER && LOADING.test(words);
}

/** Many decks draw, or go on drawing, after they have loaded. */
async function firstView(tab: Tab): Promise<Reading> {
  const began = Date.now();
  let [view, since] = [await tab.read(), began];
  const start = await tab.ask('startButton');
  if (start) [view, since] = [await tab.click(start).then(() => tab.read()), Date.now()];
  const mayChange = () =>
    Date.now() - began < FIRST_PAINT_MS
      ? isBlank(view) || isPlaceholder(view) || Date.now() - since < STEADY_MS
      : Date.now() - began < LOADING_MS && isPlaceholder(view) && view.text.length > 0;
  while (mayChange()) {
    await sleep(RETRY_MS);
    const next = await tab.read();
    if (!isSame(next, view)) [view, since] = [next, Date.now()];
  }
  return view;
}

/** Whether nothing but numbers has come since `from`, which had words. */
function lacksWords(view: View, from: View): boolean {
  const hasWords = (some: View) => partsOf(some).some((part) => /\p{L}/u.test(part));
  return hasWords(from) && !hasWords(without(view, from));
}

/** Presses until the screen changes. Resolves to undefined at the deck's end. */
async function nextStep(
  { tab, move, steps }: Walk,
  from: View,
  retryForMs: number,
): Promise<Step | undefined> {
  const [first = from] = steps;
  // A hint on the first slide may fade at any moment, and that alone is not a step.
  const isUnmoved = (view: View) =>
    isSame(view, from) ||
    (partsOf(view).length < partsOf(from).length &&
      isBlank(without(view, from)) &&
      isBlank(without(without(from, view), first)));
  const start = Date.now();
  for (let presses = 1; ; presses++) {
    const isLastTry = Date.now() - start >= retryForMs;
    await tab.ask('beginMove', true);
    const button = move === BUTTON && (await tab.ask('nextButton'));
    if (button === null) return undefined;
    await (button ? tab.click(button) : tab.press(move));
    let reading = await tab.read();
    // If the very first press removes something, though, that is a step: the second slide may be
    // the first without its title.
    const isFirstWithoutTitle =
      presses === 1 && !isSame(reading, from) && isBlank(without(reading, first));
    if (isUnmoved(reading) && !isFirstWithoutTitle) {
      await sleep(reading.hasChanged ? RETRY_MS : 2 * RETRY_MS);
      reading = await tab.read();
    }
    // A slide's number may change well before its words are mounted or have faded in.
    const patience = Date.now() + INPUT_LOCK_MS;
    while (!isSame(reading, from) && lacksWords(reading, from) && Date.now() < patience) {
      await sleep(RETRY_MS);
      reading = await tab.read();
    }
    if (tab.hasLeft || reading.isPastEnd) return undefined;
    if (isFirstWithoutTitle || !isUnmoved(reading)) return { ...reading, presses };
    if (isLastTry && (!reading.hasChanged || presses > MOST_UNSEEN_BUILDS)) return undefined;
  }
}

/**
 * How many of the last steps only repeat earlier ones, because the deck has wrapped round to its
 * start. Such a deck may keep its builds showing, and then repeats only each slide's last step.
 */
function repeatedSteps(steps: Step[]): number {
  // Three repeated steps are needed, since a talk may well return to its title slide once.
  const [earlier, last] = [steps.slice(0, -2), steps.slice(-3)];
  const [[first], [again]] = [steps, last];
  if (steps.length < 5 || !first || !again || !isBlank(without(first, again))) return 0;
  const wasSeen = (step: Step) => earlier.some((other) => other !== step && isSame(other, step));
  return last.every(wasSeen) ? last.length : 0;
}

/** On a slide with a film, Space may play it. A speaker then goes on with the right arrow. */
async function stepByArrow(walk: Walk, from: View): Promise<Step | undefined> {
  if (walk.move !== 'Space' || walk.steps.length < 2 || walk.tab.hasLeft) return undefined;
  const step = await nextStep({ ...walk, move: 'ArrowRight' }, from, 0);
  // The arrow may also lead backwards, as in a deck that is read from right to left.
  return step && !walk.steps.some((other) => isSame(other, step)) ? step : undefined;
}

const agrees = (steps: Step[], others: Step[]) =>
  steps.length === AGREEING_STEPS &&
  steps.every((step, at) => others[at] && isSame(step, others[at]));

async function pageToEnd(
  walk: Walk,
  { hasWaited, bestSoFar }: { hasWaited: boolean; bestSoFar: Walk | undefined },
  progress: (step: number) => void,
): Promise<void> {
  const { tab, steps } = walk;
  const deadline = Date.now() + LONGEST_PASS_MS;
  for (let last = steps.at(-1), pages = tab.pages; last; last = steps.at(-1)) {
    if (steps.length >= MOST_STEPS || Date.now() > deadline) return void (walk.ending = 'limit');
    progress(steps.length);
    const retryForMs = hasWaited && steps.length === 1 ? 0 : INPUT_LOCK_MS;
    const step = (await nextStep(walk, last, retryForMs)) ?? (await stepByArrow(walk, last));
    if (!step) return;
    steps.push(step);
    if (bestSoFar && agrees(steps, bestSoFar.steps)) return;
    if (steps.splice(steps.length - repeatedSteps(steps)).length > 0) return;
    if (pages === tab.pages) continue;
    // The deck has loaded another page. Its text is read now, since the next move may leave it.
    pages = tab.pages;
    walk.text = walk.text.concat(await tab.ask('allText'));
  }
}

/** Counts the slides that the page holds and that no step has shown. */
function unreached({ steps, text }: Walk): number {
  const wasShown = finderIn(steps.flatMap(partsOf));
  return text.filter(({ opensSlide, text }) => opensSlide && !wasShown(text)).length;
}

const amountShown = ({ steps }: Walk) => new Set(steps.flatMap(partsOf)).size;

function isBetter(walk: Walk, best: Walk): boolean {
  if (walk.ending === 'hang') return best.steps.length < 2;
  const movesMore = best.steps.length <= 2 && amountShown(walk) > amountShown(best);
  // Having fewer unreached slides is not enough: a deck that creates each slide as it comes has
  // none, however short the walk.
  return movesMore || (unreached(walk) < unreached(best) && amountShown(walk) > amountShown(best));
}

/**
 * Tries the deck's likely keys in turn, and resolves to the walk that showed most. A deck without a
 * known engine may have several keys that move it, of which some skip slides.
 */
export async function pageByKey(
  newTab: () => Promise<Tab>,
  isKnownEngine: boolean,
  progress: (step: number) => void,
): Promise<Walk> {
  let moves: string[] | undefined;

  async function walkWith(previous?: Walk, bestSoFar?: Walk): Promise<Walk> {
    const unmoved = previous?.steps.length === 1 ? previous : undefined;
    if (!unmoved) await previous?.tab.close();
    const tab = unmoved?.tab ?? (await newTab());
    const walk: Walk = { tab, move: '', steps: [], ending: 'end', isLoaded: true, text: [] };
    try {
      walk.isLoaded = unmoved?.isLoaded ?? (await tab.open());
      walk.steps.push({ ...(unmoved ? await tab.read() : await firstView(tab)), presses: 0 });
      moves ??= [...(await tab.ask('nextKeys')), BUTTON];
      walk.move = moves.shift() ?? '';
      const atStart = await tab.ask('allText');
      const pages = tab.pages;
      await pageToEnd(walk, { hasWaited: !!unmoved, bestSoFar }, progress);
      walk.text = walk.text.concat(pages === tab.pages ? await tab.ask('allText') : atStart);
    } catch (error) {
      if (!(error instanceof HangError)) throw error;
      walk.ending = 'hang';
    }
    return walk;
  }

  const isEnough = (walk: Walk) =>
    walk.ending !== 'end' ||
    (isKnownEngine ? walk.steps.length > 1 : walk.steps.length > 2 && unreached(walk) === 0);

  let latest = await walkWith();
  let best = latest;
  while (!isEnough(best) && moves?.length && latest.ending !== 'hang') {
    latest = await walkWith(latest, best);
    if (isBetter(latest, best)) best = latest;
  }
  await latest.tab.close();
  return best;
}
