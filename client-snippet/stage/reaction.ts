/**
 * A timer that is due later than this is an idle timeout or autoplay, not a reaction to the key.
 */
const LATEST_ANSWER_MS = 700;
const FRAME_MS = 40;
const CHANGES = {
  subtree: true,
  childList: true,
  characterData: true,
  attributes: true,
  attributeOldValue: true,
};

/** What a key can change without touching the DOM. */
const pageState = () => [
  location.href,
  document.activeElement,
  ...[...document.querySelectorAll<HTMLMediaElement>('video,audio')].map(({ paused }) => paused),
];

/** Lists the nodes that really changed. Engines often set an attribute to the value that it had. */
function changedNodes(records: MutationRecord[]): Node[] {
  const seen = new Map<Node, Set<string>>();
  const real = records.filter(({ target, attributeName: name, oldValue }) => {
    if (!name) return true;
    const names = seen.get(target) ?? new Set();
    if (names.has(name)) return false;
    seen.set(target, names.add(name));
    return (target as Element).getAttribute(name) !== oldValue;
  });
  return real.map(({ target }) => target);
}

/** Only one watch is open at a time, so that each change has one cause. */
let closeWatch: (() => void) | undefined;

/**
 * What the page does in answer to one key press: in its listeners, and in the short timers that
 * they set. A clock or a transition that happens to run meanwhile is no answer.
 */
export class Reaction {
  /** The document itself stands for a change that is not in the DOM. */
  readonly changed = new Set<Node>();
  /** The element with the focus has dealt with the key. */
  claimed = false;
  /** When the last of the page's timers will have run. */
  dueAt = 0;
  private readonly deadline = performance.now() + LATEST_ANSWER_MS;

  /** Call it for each of the press's events, as the window captures it. */
  follow(event: KeyboardEvent, done: () => void): void {
    const { documentElement, body } = document;
    const undo = this.openWatch(done);
    const on = (target: EventTarget, listener: () => void, capture = false) => {
      const ifSame = (other: Event) => other === event && listener();
      target.addEventListener(event.type, ifSame, capture);
      undo.push(() => target.removeEventListener(event.type, ifSame, capture));
    };
    if (event.type === 'keydown' && event.target !== body && event.target !== documentElement) {
      this.claimed = true;
      on(documentElement, () => (this.claimed = event.defaultPrevented));
    }
    // Timers are followed from here on, because Deckhand's own listeners on the window, which also
    // set timers, have run by the time that the event reaches the document.
    on(document, () => undo.push(this.followTimers()), true);
    on(window, () => closeWatch?.());
    // If the page stops the event, it never bubbles up to the window, so a timer closes the watch.
    const timer = setTimeout(() => closeWatch?.());
    undo.push(() => clearTimeout(timer));
  }

  /** Returns the list of what to undo when the watch closes. */
  private openWatch(done?: () => void): (() => void)[] {
    closeWatch?.();
    const undo: (() => void)[] = [];
    const before = pageState();
    const records: MutationRecord[] = [];
    const observer = new MutationObserver((more) => more.forEach((one) => records.push(one)));
    observer.observe(document, CHANGES);
    closeWatch = () => {
      closeWatch = undefined;
      for (const step of undo) step();
      for (const node of changedNodes([...records, ...observer.takeRecords()]))
        this.changed.add(node);
      if (pageState().some((value, index) => value !== before[index])) this.changed.add(document);
      observer.disconnect();
      done?.();
    };
    return undo;
  }

  /** Watches the timers that the page sets from now on, until the returned function is called. */
  private followTimers(): () => void {
    const { setTimeout, requestAnimationFrame } = window;
    Object.assign(window, {
      setTimeout: (callback: unknown, ms?: number, ...args: unknown[]) =>
        setTimeout(this.watched(callback, Number(ms) || 0), ms, ...args),
      requestAnimationFrame: (callback: unknown) =>
        requestAnimationFrame(this.watched(callback, FRAME_MS)),
    });
    return () => Object.assign(window, { setTimeout, requestAnimationFrame });
  }

  private watched(callback: unknown, ms: number) {
    const dueAt = performance.now() + ms;
    if (typeof callback !== 'function' || dueAt > this.deadline) {
      return callback as () => void;
    }
    this.dueAt = Math.max(this.dueAt, dueAt);
    return (...args: unknown[]) => {
      this.openWatch().push(this.followTimers());
      const close = closeWatch;
      try {
        callback.apply(window, args);
      } finally {
        // Two microtasks later, the code that was awaiting this timer has run as well.
        void Promise.resolve()
          .then()
          .then(() => close === closeWatch && close?.());
      }
    };
  }
}
