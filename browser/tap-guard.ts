/**
 * Makes a tap do only what the finger meant. A control ignores taps for a moment after it has been
 * tapped, and after it has appeared, moved or changed its label. So a double tap is one tap, and a
 * tap that was aimed at one button never lands on another that has taken its place.
 *
 * A control that is meant to be tapped many times, such as Next, has the attribute
 * `data-repeatable`.
 */

const PAUSE_MS = 600;
/** A control that shifts by less than this is still under the finger that was aimed at it. */
const MOVED_PX = 8;
/** How far the second tap of a double tap may land from the first. */
const NEAR_PX = 24;
const CONTROLS = 'button, input[type=radio]';

interface Appearance {
  left: number;
  top: number;
  label: string;
}

const pauseCounts = new WeakMap<Element, number>();
/** The control whose click is being handled now. */
let tapped: Element | undefined;

const waitOnePause = () => new Promise((resolve) => setTimeout(resolve, PAUSE_MS));

/** Pauses may overlap, and the control takes taps again when the last one has ended. */
function pause(control: Element, until: Promise<unknown> = waitOnePause()): void {
  const count = (by: number) => {
    const pauses = (pauseCounts.get(control) ?? 0) + by;
    pauseCounts.set(control, pauses);
    if (pauses > 0) control.setAttribute('aria-disabled', 'true');
    else control.removeAttribute('aria-disabled');
  };
  const end = () => count(-1);
  count(1);
  until.then(end, end);
}

/** If a tap started this request, its control ignores further taps until the answer is in. */
export function ignoreTapsDuring<Answer>(request: Promise<Answer>): Promise<Answer> {
  if (tapped) pause(tapped, request);
  return request;
}

/**
 * Returns a control's place and label. Scrolling doesn't change the result, and neither does a
 * count or a clock in a child element.
 */
function appearanceOf(control: HTMLElement): Appearance {
  const ownText = [...control.childNodes].map((node) => node.nodeValue).join('');
  const appearance = { left: 0, top: 0, label: control.getAttribute('aria-label') ?? ownText };
  for (let box: Element | null = control; box instanceof HTMLElement; box = box.offsetParent) {
    appearance.left += box.offsetLeft;
    appearance.top += box.offsetTop;
  }
  return appearance;
}

function looksSame(before: Appearance, now: Appearance): boolean {
  const distance = Math.hypot(now.left - before.left, now.top - before.top);
  return distance < MOVED_PX && now.label === before.label;
}

function isNear(control: Element, { clientX: x, clientY: y }: MouseEvent): boolean {
  const box = (control.closest('label') ?? control).getBoundingClientRect();
  return Math.max(box.left - x, x - box.right, box.top - y, y - box.bottom) < NEAR_PX;
}

/** The dialog that is on top, whose backdrop covers the corner, or else the page's main part. */
function frontScreen(): Element {
  const dialog = document.elementFromPoint(0, 0)?.closest('dialog');
  return dialog ?? document.querySelector('main:not([hidden])') ?? document.body;
}

export function guardTaps(): void {
  let screen: Element | undefined;
  let screenChangedAt = 0;
  let known = new Map<Element, Appearance>();
  let lastPress: MouseEvent | undefined;

  function pauseChangedControls(): void {
    const front = frontScreen();
    const isNewScreen = front !== screen;
    if (isNewScreen) screenChangedAt = performance.now();
    const knownBefore = known;
    screen = front;
    known = new Map();
    for (const control of front.querySelectorAll<HTMLElement>(CONTROLS)) {
      if (!control.offsetParent) continue;
      const [before, now] = [knownBefore.get(control), appearanceOf(control)];
      const isUnchanged = before && looksSame(before, now);
      known.set(control, isUnchanged ? before : now);
      // On a screen that has just come to the front, only the second half of a double tap can go astray.
      const isAtRisk = isNewScreen
        ? lastPress && isNear(control, lastPress)
        : !isUnchanged && !control.hasAttribute('data-repeatable');
      if (isAtRisk) pause(control);
    }
  }

  function filterClick(event: MouseEvent): void {
    const target = event.target as Element;
    const control = target.closest(CONTROLS);
    // A click on the backdrop would close the dialog that the first tap has just opened.
    const isOnNewBackdrop = target === screen && performance.now() - screenChangedAt < PAUSE_MS;
    if (isOnNewBackdrop || (control && pauseCounts.get(control))) {
      event.preventDefault();
      event.stopImmediatePropagation();
    } else if (control && !control.hasAttribute('data-repeatable')) {
      pause(control);
      tapped = control;
      setTimeout(() => (tapped = undefined));
    }
  }

  addEventListener('pointerdown', (event) => (lastPress = event), true);
  addEventListener('click', filterClick, true);
  new MutationObserver(pauseChangedControls).observe(document.body, {
    subtree: true,
    childList: true,
    characterData: true,
    attributeFilter: ['hidden', 'open', 'aria-label'],
  });
}
