/** Finds the buttons that page a deck. */
import { all } from '../page/dom.js';

const CLICKABLE =
  'button,a,input[type=button],[role=button],[onclick],[class*=next],[id*=next],[class*=prev],[id*=prev],[class*=arrow]';
const LEAVES_PAGE =
  'a[href]:not([href^="#"]):not([href^="javascript:"]),form button:not([type=button])';
const LONGEST_LABEL = 30;

/** Patterns for a button's label or markup, the most reliable first. */
const SIGNS = {
  next: [
    /next|forward|weiter|suivant|siguiente|pr[oó]xim|avanti|volgende|далее|впер[её]д|下一|次へ|다음/i,
    /[→›❯⟩▶►▸↓▼]|>\s*$|\+ ?1\b|\(\+?1\)/,
    /right|down(?!load)|»/i,
  ],
  back: [
    /prev(?!iew|ent)|back(?!ground|drop)|zurück|précédent|anterior|indietro|vorige|назад|上一|前へ|이전/i,
    /[←‹❮⟨◀◄◂↑▲]|^\s*<|- ?1\b/,
    /left|\bup\b|«/i,
  ],
};

function labelOf(element: Element): string {
  const attributes = ['aria-label', 'title', 'id', 'class', 'rel', 'value', 'onclick'];
  const icon = element.querySelector('[class],[alt]');
  return [
    ...[...attributes, 'data-action'].map((name) => element.getAttribute(name)),
    icon?.getAttribute('class'),
    icon?.getAttribute('alt'),
  ].join(' ');
}

export function findButton(
  direction: 1 | -1,
  slides: Element[] = [],
  shown?: Element,
): HTMLElement | undefined {
  const candidates = all(CLICKABLE).filter(
    (element) =>
      element instanceof HTMLElement &&
      !element.closest(`.sync-button,${LEAVES_PAGE}`) &&
      !element.querySelector('button,a,[onclick]') &&
      element.textContent.trim().length <= LONGEST_LABEL,
  );
  const outside = candidates.filter((each) => !slides.some((slide) => slide.contains(each)));
  const inside = candidates.filter((each) => each !== shown && shown?.contains(each));
  // Buttons outside the slides come first, since one inside may belong to a carousel or a demo.
  for (const buttons of [outside, inside]) {
    for (const sign of SIGNS[direction > 0 ? 'next' : 'back']) {
      const found = buttons.find((each) => sign.test(labelOf(each)) || sign.test(each.textContent));
      if (found) return found;
    }
  }
  return undefined;
}

/** The dots or tabs, one for each slide, that jump to it. */
export function findDots(slides: Element[]): HTMLElement[] | undefined {
  const isClickable = (element: Element): element is HTMLElement =>
    element instanceof HTMLElement &&
    !element.matches(LEAVES_PAGE) &&
    (element.matches('button,a,[onclick]') || getComputedStyle(element).cursor === 'pointer');
  return all('nav,div,ul,ol,footer,header,aside')
    .filter((holder) => holder.childElementCount === slides.length)
    .filter((holder) => !slides.some((slide) => slide.contains(holder) || holder.contains(slide)))
    .map((holder) => [...holder.children].map((dot) => dot.querySelector('a,button') ?? dot))
    .find((dots) => dots.every(isClickable));
}
