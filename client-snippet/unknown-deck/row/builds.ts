/**
 * A build is what one press changed in a slide's markup. Knowing each, any copy of the deck can
 * read from its own markup how many are shown, whatever the deck calls them.
 */

/**
 * A slide's markup, as a map of small facts. The key `.0.2 class on` says that the third child of
 * the slide's first child has the class `on`. Each `^` in a path goes up to a parent instead.
 */
export type Markup = Map<string, string>;

/** Each fact that changed, with its value before and after; empty if it was absent. */
export type Build = [fact: string, before: string, after: string][];

const LONGEST_VALUE = 200;

const ownText = (element: Element) =>
  [...element.childNodes].map((node) => (node instanceof Text ? node.data.trim() : '')).join('');

function addFacts(markup: Markup, path: string, element: Element, only = /./): void {
  const add = (fact: string, value: string) =>
    value && markup.set(`${path} ${fact}`, value.slice(0, LONGEST_VALUE));
  for (const name of element.getAttributeNames().filter((each) => only.test(each))) {
    if (name === 'class') for (const word of element.classList) add(`class ${word}`, 'set');
    else if (name !== 'style') add(`attribute ${name}`, `=${element.getAttribute(name)}`);
    else {
      const { style } = element as HTMLElement;
      for (const property of style) add(`style ${property}`, style.getPropertyValue(property));
    }
  }
  if (only.test('text')) add(`text ${element.localName}`, `=${ownText(element)}`);
}

/** `wanted` picks the elements to read. */
export function markupOf(slide: Element, wanted: (path: string) => boolean = () => true): Markup {
  const markup: Markup = new Map();
  const read = (element: Element, path: string) => {
    if (wanted(path)) addFacts(markup, path, element);
    [...element.children].forEach((child, index) => read(child, `${path}.${index}`));
  };
  read(slide, '');
  // Some decks say on their container which step they are at.
  for (let holder = slide.parentElement, up = '^'; holder; holder = holder.parentElement) {
    addFacts(markup, up, holder, /^data-/);
    up += '^';
  }
  return markup;
}

const pathOf = (fact: string) => fact.slice(0, fact.indexOf(' '));

export function elementOf(fact: string, slide: Element): Element | undefined {
  const path = pathOf(fact);
  let element: Element | undefined = slide;
  for (const part of path.match(/\^|\d+/g) ?? []) {
    element = (part === '^' ? element?.parentElement : element?.children[+part]) ?? undefined;
  }
  return element;
}

export function changesBetween(before: Markup, after: Markup): Build {
  return [...new Set([...before.keys(), ...after.keys()])]
    .map((fact): Build[number] => [fact, before.get(fact) ?? '', after.get(fact) ?? ''])
    .filter(([, was, is]) => was !== is);
}

/** Whether the change is more than a counter or an animation would make. */
export const isDistinct = (build: Build) =>
  build.some(([fact, before, after]) => {
    if (/ style (?!display|visibility|opacity)/.test(fact)) return false;
    const withoutNumbers = (text: string) => text.replace(/[\d.,]+/g, '');
    return !fact.includes(' text ') || withoutNumbers(before) !== withoutNumbers(after);
  });

/**
 * Picks out the changes that leaving a slide makes to its builds' elements and that no build made,
 * such as adding the class `visited`.
 */
export function marksOfLeaving(builds: Build[], changes: Build): Build {
  const facts = builds.flat().map(([fact]) => fact);
  const paths = facts.map(pathOf).filter((path) => path.startsWith('.'));
  return changes.filter(([fact]) => paths.includes(pathOf(fact)) && !facts.includes(fact));
}

/** The facts that builds change, as they are with `count` builds shown. */
function factsAt(builds: Build[], count: number): Markup {
  const facts: Markup = new Map();
  builds.forEach((build, index) => {
    for (const [fact, before, after] of build) {
      if (index < count) facts.set(fact, after);
      else if (!facts.has(fact)) facts.set(fact, before);
    }
  });
  return facts;
}

/** How many builds the slide shows. Of answers that fit equally well, the nearest to `expected`. */
export function countShown(slide: Element, builds: Build[], expected: number): number {
  if (!builds.length) return 0;
  const paths = new Set(builds.flat().map(([fact]) => pathOf(fact)));
  const markup = markupOf(slide, (path) => paths.has(path));
  const facts = factsAt(builds, 0);
  const fits = (fact: string, value?: string) => Number((markup.get(fact) ?? '') === value);
  let [fit, best, bestFit] = [0, 0, 0];
  builds.forEach((build, index) => {
    for (const [fact, , after] of build) {
      fit += fits(fact, after) - fits(fact, facts.get(fact));
      facts.set(fact, after);
    }
    const isNearer = Math.abs(index + 1 - expected) < Math.abs(best - expected);
    if (fit > bestFit || (fit === bestFit && isNearer)) [best, bestFit] = [index + 1, fit];
  });
  return best;
}

/**
 * Edits the markup to show `count` builds, for a deck that never takes a build back. Returns false
 * if a build has added text or elements, which can't be undone this way.
 */
export function setShown(slide: Element, builds: Build[], count: number): boolean {
  const markup = markupOf(slide);
  const wrong = [...factsAt(builds, count)].filter(
    ([fact, value]) => (markup.get(fact) ?? '') !== value,
  );
  if (wrong.some(([fact]) => fact.includes(' text '))) return false;
  for (const [fact, value] of wrong) {
    const [, kind, name = ''] = fact.split(' ');
    const element = elementOf(fact, slide) as HTMLElement | undefined;
    if (!element) continue;
    if (kind === 'class') element.classList.toggle(name, !!value);
    else if (kind === 'style') element.style.setProperty(name, value);
    else if (kind !== 'attribute') continue;
    else if (value) element.setAttribute(name, value.slice(1));
    else element.removeAttribute(name);
  }
  return true;
}
