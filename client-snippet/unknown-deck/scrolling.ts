/**
 * Notices when a move scrolls the page. Smooth scrolling starts only a frame after it is asked for,
 * and never in a hidden window, so it has to be waited for or made instant.
 */

type Scroller = Record<string, (this: unknown, ...args: unknown[]) => unknown>;

const METHODS = ['scrollIntoView', 'scrollTo', 'scrollBy', 'scroll'];

function isSmooth(element: Element | null): boolean {
  if (!element) return false;
  return getComputedStyle(element).scrollBehavior === 'smooth' || isSmooth(element.parentElement);
}

/** Resolves to how the page was asked to scroll during `move`, if it was. */
export async function noticingSmoothScroll(move: () => Promise<void>, instant: () => boolean) {
  const { hash } = location;
  let scrolling: 'smooth' | 'at once' | undefined;
  const undo = ([Element.prototype, window] as unknown as Scroller[]).flatMap((owner) =>
    METHODS.map((name) => {
      const original = owner[name];
      if (!original) return () => {};
      owner[name] = function (...args) {
        const options = typeof args[0] === 'object' ? (args[0] as ScrollOptions) : undefined;
        const element = this instanceof Element ? this : document.documentElement;
        scrolling ??= 'at once';
        if (options?.behavior === 'smooth' || isSmooth(element)) {
          const [left, top] = args;
          const place = options ?? (args.length > 1 ? { left, top } : {});
          if (instant()) args = [{ ...place, behavior: 'instant' }];
          else scrolling = 'smooth';
        }
        return original.apply(this, args);
      };
      return () => (owner[name] = original);
    }),
  );
  await move().finally(() => undo.forEach((restore) => restore()));
  return hash !== location.hash && isSmooth(document.querySelector(':target'))
    ? 'smooth'
    : scrolling;
}
