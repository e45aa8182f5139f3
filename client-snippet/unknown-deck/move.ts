/** Makes one move, and waits until the page has finished answering it. */
import { nextTask, sleep, until } from '../page/wait.js';
import { noticingSmoothScroll } from './scrolling.js';
import { finishAnimations, runningTransitions, selfChanging } from './snapshots/snapshot.js';
import { afterTasks, hasTimers, hurryTimers, isAnimating, isTraced, tracing } from './timers.js';
import { ANSWER_MS, MOVE_MS, QUIET_MS } from './timing.js';

const LONGEST_COUNTER = 60;

let changedAt = 0;

/** What has happened on the page since a move began. */
export class Changes {
  /** The elements that the move itself changed, directly or through its timers and messages. */
  readonly traced = new Set<Node>();
  /** The elements that something else changed, such as an animation or the answer to a request. */
  readonly untraced = new Set<Node>();
  /** Set once the move's own work is over, so that any further change is late. */
  isLate = false;
  /** Whether a late change may be the deck's answer, and not just a clock or an animation. */
  trustsLate = false;
  /** Set if a person made the move, so that none of its changes can be traced. */
  isByHand = false;
  readonly began = performance.now();
  /** In a page that was changing already, a late change may be more of the same. */
  readonly wasQuiet = !changedAt || this.began - changedAt > QUIET_MS;
  private readonly address = location.href;
  private readonly oldValues = new Map<Element, Map<string, string | null>>();

  get movedAddress(): boolean {
    return location.href !== this.address;
  }

  /** Whether some attribute differs now. A step that can't be seen nearly always changes one. */
  get changedAttributes(): boolean {
    const words = (value: string | null) => value?.trim().split(/\s+/).sort().join();
    return [...this.oldValues].some(([element, values]) =>
      [...values].some(([name, old]) => words(element.getAttribute(name)) !== words(old)),
    );
  }

  add(element: Element, { attributeName, oldValue, addedNodes, removedNodes }: MutationRecord) {
    const changed = isTraced() ? this.traced : this.untraced;
    changed.add(element);
    if ([...addedNodes, ...removedNodes].some((node) => node instanceof Element)) {
      element.querySelectorAll('*').forEach((part) => changed.add(part));
    }
    // Scripts animate styles with or without a move. An emptied class is no change either.
    if (!attributeName || attributeName === 'style') return;
    const values = this.oldValues.get(element) ?? new Map<string, string | null>();
    const isEmptyClass = attributeName === 'class' && !oldValue && !element.classList.length;
    if (!values.has(attributeName) && !isEmptyClass) values.set(attributeName, oldValue);
    this.oldValues.set(element, values);
  }
}

let current: Changes | undefined;
/** How often each element's text has changed since the last move. */
let idleChanges = new WeakMap<Node, number>();

function notice(record: MutationRecord): void {
  const element = record.target instanceof Element ? record.target : record.target.parentElement;
  if (!element || (selfChanging.has(element) && !isTraced())) return;
  changedAt = performance.now();
  if (current) return current.add(element, record);
  if (record.type === 'attributes' || element.childElementCount) return;
  const count = (idleChanges.get(element) ?? 0) + 1;
  idleChanges.set(element, count);
  if (count > 2 && element.textContent.length < LONGEST_COUNTER) selfChanging.add(element);
}

export function watchPage(): void {
  const observer = new MutationObserver((records) => records.forEach(notice));
  const all = { subtree: true, childList: true, characterData: true, attributeOldValue: true };
  observer.observe(document.body, all);
  addEventListener('scroll', () => (changedAt = performance.now()), true);
}

/** When the page last changed, apart from its clocks. */
export const lastChange = () => changedAt;

/** Gathers the page's changes until the returned function is called. */
export function collect(changes: Changes): () => void {
  current = changes;
  idleChanges = new WeakMap();
  return () => void (current = current === changes ? undefined : current);
}

export async function untilQuiet(longestMs = MOVE_MS): Promise<void> {
  const deadline = performance.now() + longestMs;
  const isQuiet = () => performance.now() - changedAt >= QUIET_MS;
  await sleep(QUIET_MS);
  do {
    await until(isQuiet, deadline - performance.now());
    // On a slow machine, an animation can stand still for longer than that between two frames.
    await afterFrames();
  } while (!isQuiet() && performance.now() < deadline);
}

/** The events of scrolling, of intersection and of ended transitions come with a frame. */
async function afterFrames(): Promise<void> {
  if (document.hidden) return;
  const frame = () => new Promise((resolve) => requestAnimationFrame(resolve));
  await Promise.race([frame().then(frame), sleep(ANSWER_MS.slow)]);
  await nextTask();
}

/** Ends the last move's transition at once, since a deck may ignore its controls until then. */
export async function finishMove(): Promise<void> {
  await hurryTimers();
  finishAnimations();
}

/** Tells whether a move has happened, and when it is over. */
export interface Judge {
  /** Whether the move is certainly over, so that nothing needs to be waited for. */
  arrived(): boolean;
  /** Whether the changes so far amount to a step. */
  moved(changes: Changes): boolean;
  /** After a move, waits for content that is still to come. */
  settle(): Promise<void>;
}

export interface Pace {
  /** Whether the move is only a step on the way, so that nobody needs to see it. */
  hurried(): boolean;
  /** How long to wait for a page that does nothing at first. */
  patienceMs(): number;
}

/** Resolves to whether the deck has moved, as `watch` judges it. */
export async function makeMove(
  act: () => void,
  watch: Judge,
  pace: Pace,
  changes = new Changes(),
): Promise<boolean> {
  const stop = collect(changes);
  const unseen = () => pace.hurried() || document.hidden;
  try {
    const scrolling = await noticingSmoothScroll(async () => {
      await tracing(act);
      if (changes.movedAddress) await afterTasks();
      await until(() => !hasTimers() || unseen() || watch.arrived(), MOVE_MS);
      if (hasTimers() && (unseen() || !watch.arrived())) await hurryTimers();
    }, unseen);
    if (scrolling === 'smooth') await untilQuiet();
    if (scrolling) await afterFrames();
    // Unless something is waited for, the browser never paints the steps that are passed through.
    if (watch.arrived()) return true;

    await afterTasks();
    if (isAnimating()) await untilQuiet();
    // The slide may be on its way out, with the next to come when that ends.
    if (changes.traced.size && runningTransitions().length) {
      await until(() => unseen() || !runningTransitions().length, MOVE_MS);
      if (unseen()) finishAnimations();
      await afterFrames();
    }
    if (!watch.moved(changes)) {
      changes.isLate = true;
      const hasMoved = await until(() => watch.moved(changes), pace.patienceMs());
      // A script that pans from slide to slide shows the next one only halfway through.
      const hasReacted = changes.traced.size || (changes.wasQuiet && changes.untraced.size);
      if (hasMoved || hasReacted) await untilQuiet();
      if (!hasMoved && !(hasReacted && watch.moved(changes))) return false;
    }
    await watch.settle();
    return true;
  } finally {
    stop();
  }
}
