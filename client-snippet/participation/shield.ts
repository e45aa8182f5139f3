const INPUTS = [
  'keydown keypress keyup click dblclick contextmenu wheel mousewheel',
  'mousedown mousemove mouseup pointerdown pointermove pointerup touchstart touchmove touchend',
].join(' ');
const SCROLLS_BY_KEY = /^(Arrow|Page|Home$|End$)/;

/**
 * Keeps every input inside `root` from the deck, whose engine would page on it. Engines listen in
 * the capture phase too, so it is stopped at the window: the browser still types, focuses and
 * submits, and of the page's own handlers only `onclick` is called, and `onEscape`.
 */
export function shield(root: HTMLElement, scroller: HTMLElement, onEscape: () => void): void {
  const onInput = (event: Event) => {
    const path = event.composedPath();
    if (!path.includes(root)) return;
    event.stopImmediatePropagation();
    const [target] = path as HTMLElement[];
    const pressed = target?.closest('button');
    if (event.type === 'click') pressed?.onclick?.(event as PointerEvent);
    if (event.type === 'keydown' && (event as KeyboardEvent).key === 'Escape') onEscape();

    // Scrolling that the sheet can't use is cancelled, or it would move a deck that pages by
    // scrolling.
    const canScroll = [scroller, target?.closest('textarea')].some(
      (box) => box && path.includes(box) && box.scrollHeight > box.clientHeight,
    );
    if (!canScroll && event.cancelable && scrolls(event, target)) event.preventDefault();
  };
  for (const type of INPUTS.split(' ')) {
    addEventListener(type, onInput, { capture: true, passive: false });
  }
}

function scrolls(event: Event, target: HTMLElement | undefined): boolean {
  if (event.type === 'wheel') return !(event as WheelEvent).ctrlKey;
  if (event.type !== 'keydown') return false;
  const { key } = event as KeyboardEvent;
  if (target?.matches('input,textarea')) return key.startsWith('Page');
  return key === ' ' ? !target?.matches('button') : SCROLLS_BY_KEY.test(key);
}
