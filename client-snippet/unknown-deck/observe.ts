/** Makes a move, and sees what the page does about it. */
import { withoutNewEntries } from '../page/history.js';
import { nextTask, sleep, until } from '../page/wait.js';
import { differsInWords, isSame, selfChanging, takeSnapshot, type Snapshot } from './snapshot.js';
import { noticingSmoothScroll } from './scrolling.js';
import { followTimers, hasTimers, hurryTimers, isAnimating } from './timers.js';

/** A page that has stood still this long has ended its move. */
const QUIET_MS = 120;
const LONGEST_ANIMATION_MS = 1_500;
/**
 * A transition that somebody is watching may play for this long before its timers are run early.
 */
const TRANSITION_MS = 700;
/** This many tasks are enough for `hashchange` to fire and for a framework's scheduler to draw. */
const TASKS_PER_MOVE = 4;
const SHORT_TEXT = 60;

const EVERYTHING = { subtree: true, childList: true, characterData: true, attributes: true };

let changedAt = 0;
let movesUnderWay = 0;
/** How often each element's text has changed since the last move. */
let idleChanges = new WeakMap<Node, number>();

/**
 * Until the returned function is called, changes to the page count as the result of a move, and
 * don't mark an element as one that changes by itself.
 */
export function expectChanges(): () => void {
  movesUnderWay++;
  idleChanges = new WeakMap();
  return () => void movesUnderWay--;
}

function notice({ type, target }: MutationRecord) {
  const element = target instanceof Text ? (target.parentNode ?? target) : target;
  if (selfChanging.has(element)) return;
  changedAt = performance.now();
  const isLabel = element instanceof Element && !element.childElementCount;
  if (movesUnderWay || type === 'attributes' || !isLabel) return;
  idleChanges.set(element, (idleChanges.get(element) ?? 0) + 1);
  if ((idleChanges.get(element) ?? 0) > 2 && element.textContent.length < SHORT_TEXT) {
    selfChanging.add(element);
  }
}

/** When the page last changed, apart from its clocks. */
export const lastChangeAt = () => changedAt;

export function watchPage(): void {
  new MutationObserver((records) => records.forEach(notice)).observe(document.body, EVERYTHING);
  addEventListener('scroll', () => (changedAt = performance.now()), true);
}

export async function afterTasks(): Promise<void> {
  for (let task = 0; task < TASKS_PER_MOVE; task++) await nextTask();
}

export async function untilQuiet(
  quietMs = QUIET_MS,
  longestMs = LONGEST_ANIMATION_MS,
): Promise<void> {
  await sleep(quietMs);
  await until(() => performance.now() - changedAt >= quietMs, longestMs);
}

/**
 * Some steps change nothing that a snapshot records, but nearly all change an attribute. The
 * returned function stops watching, and tells whether any attribute has a new value.
 */
function watchAttributes() {
  const records: MutationRecord[] = [];
  const observer = new MutationObserver((more) => records.push(...more));
  observer.observe(document.body, { subtree: true, attributeOldValue: true });
  const words = (value: string | null) => value?.trim().split(/\s+/).sort().join() || null;
  return (): boolean => {
    records.push(...observer.takeRecords());
    observer.disconnect();
    const compared = new Map<Node, (string | null)[]>();
    return records.some(({ target, attributeName, oldValue }) => {
      const names = compared.get(target) ?? [];
      // Inline styles don't count, because scripts animate them with or without a move.
      if (attributeName === 'style' || names.includes(attributeName)) return false;
      compared.set(target, [...names, attributeName]);
      const value = (target as Element).getAttribute(attributeName ?? '');
      return (value === null) !== (oldValue === null) || words(value) !== words(oldValue);
    });
  };
}

export interface Outcome {
  snapshot: Snapshot;
  /** Whether the page looks different. */
  changed: boolean;
  /** Whether its address or its markup changed, visibly or not. */
  markupChanged: boolean;
  /** Whether the change came only after a wait. */
  late: boolean;
}

export interface Pace {
  /**
   * Whether the deck is only passing through this step, so that nobody needs to see its transition.
   */
  hurried(): boolean;
  /** How long to wait for a page that does nothing at first. */
  responseWaitMs(): number;
  /**
   * Set for a page that is known to answer at once. If only digits change after a wait, that is
   * then taken for a clock and not for a step.
   */
  answersAtOnce?: boolean;
}

export async function observe(move: () => unknown, pace: Pace): Promise<Outcome> {
  const done = expectChanges();
  const [before, address] = [takeSnapshot(), location.href];
  const attributesChanged = watchAttributes();
  const outcome = { snapshot: before, changed: false, markupChanged: false, late: false };
  const hasChanged = () => !isSame(before, (outcome.snapshot = takeSnapshot()));

  const unseen = () => pace.hurried() || document.hidden;

  async function moveToItsEnd() {
    await followTimers(async () => {
      await move();
      await afterTasks();
    });
    if (!hasTimers()) return;
    await until(() => !hasTimers() || unseen(), TRANSITION_MS);
    await hurryTimers();
    // A framework draws what a timer has changed a task later.
    await afterTasks();
  }

  await withoutNewEntries(async () => {
    const scrolls = await noticingSmoothScroll(moveToItsEnd, unseen);
    if (scrolls || isAnimating()) await untilQuiet();
    outcome.markupChanged = attributesChanged() || location.href !== address;
    outcome.changed = hasChanged();
    if (outcome.changed) return;

    const answered = () =>
      hasChanged() && (!pace.answersAtOnce || differsInWords(before, outcome.snapshot));
    outcome.late = outcome.changed = await until(answered, pace.responseWaitMs());
    if (!outcome.late) return;
    await untilQuiet();
    outcome.snapshot = takeSnapshot();
  }).finally(done);
  return outcome;
}
