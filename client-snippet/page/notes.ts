/** Reads a slide's speaker notes, in every form that protocol/notes.ts defines. */
import type { EngineFacts } from '../../protocol/engines.js';
import { literalAt } from '../../protocol/literals.js';
import {
  BUILDS,
  FROM_PANDOC,
  HIDING_STYLES,
  isNotesBlock,
  NOT_NOTES,
  NOTE_ATTRIBUTE,
  noteListsIn,
  NOTES,
  NOTES_IF_HIDDEN,
  NOTES_IF_UNSEEN,
  NOTES_VARIABLE,
  SLIDE_NOTE_ATTRIBUTE,
} from '../../protocol/notes.js';
import { all, htmlOf, one, textAsHtml, within } from './dom.js';

const isHidden = (element: Element) => getComputedStyle(element).display === 'none';
const isInvisible = (element: Element | null) =>
  !!element && getComputedStyle(element).visibility !== 'visible';

function isUnseen(element: Element): boolean {
  const style = getComputedStyle(element);
  const hides = (name: string) => HIDING_STYLES[name]?.test(style.getPropertyValue(name));
  if (Object.keys(HIDING_STYLES).some((name) => name !== 'visibility' && hides(name))) return true;
  // Visibility is inherited, so everything in an invisible slide is invisible. In that case, judge
  // by an element with the same classes whose parent is visible.
  const twin = all(NOTES_IF_UNSEEN).find(
    (other) => other.className === element.className && !isInvisible(other.parentElement),
  );
  return isInvisible(isInvisible(element.parentElement) ? (twin ?? element) : element);
}

/**
 * Finds the notes that follow a slide instead of being inside it. After the last slide, such an
 * element may be a panel for showing notes, so it counts only if other slides have one too.
 */
function elementsAfter(slide: Element, slides: Element[], selector: string): Element[] {
  const found: Element[] = [];
  for (
    let next = slide.nextElementSibling;
    next?.matches(selector);
    next = next.nextElementSibling
  ) {
    found.push(next);
  }
  const isUsual = slides.some(
    (other) => other !== slide && other.nextElementSibling?.matches(selector),
  );
  return isUsual || slide !== slides[slides.length - 1] ? found : [];
}

function noteElements(slide: Element, slides: Element[], engine?: EngineFacts): Element[] {
  const sure = `${NOTES},${engine?.notes ?? NOTES}${one(FROM_PANDOC) ? ',div.notes' : ''}`;
  const unsure = `${NOTES_IF_HIDDEN},${engine?.notesIfHidden ?? NOTES_IF_HIDDEN}`;
  const named = `${sure},${NOTES_IF_UNSEEN},${unsure}`;
  const after = elementsAfter(slide, slides, `${sure},${NOTES_IF_UNSEEN}`);
  return [...within(slide, named), ...after].filter((element) => {
    if (element.matches(NOT_NOTES) || slides.includes(element)) return false;
    if (element.matches(sure)) return true;
    if (element.matches(BUILDS)) return false;
    return element.matches(NOTES_IF_UNSEEN) ? isUnseen(element) : isHidden(element);
  });
}

const noteAttributes = (slide: Element) =>
  [slide, ...within(slide, '*')].flatMap((element) =>
    element
      .getAttributeNames()
      .filter(
        (name) => NOTE_ATTRIBUTE.test(name) || (element === slide && name === SLIDE_NOTE_ATTRIBUTE),
      )
      .map((name) => element.getAttribute(name)),
  );

const dataByScript = new WeakMap<Element, unknown[]>();

function dataIn(script: HTMLScriptElement): unknown[] {
  let data = dataByScript.get(script);
  if (!data) {
    const { type, id, className, text } = script;
    const isBlock = isNotesBlock(type, `${id} ${className}`);
    data = (isBlock ? [literalAt(text, 0)] : noteListsIn(text)).map((list) => list?.value);
    dataByScript.set(script, data);
  }
  return data;
}

/**
 * Finds lists of notes in global variables, which an external script may have set. They are read
 * through their property descriptors, so that none of the page's getters runs.
 */
const globalLists = () =>
  Object.keys(window)
    .filter((name) => NOTES_VARIABLE.exec(name)?.[0] === name)
    .map((name) => Object.getOwnPropertyDescriptor(window, name)?.value as unknown);

const isData = (value: unknown): value is Record<string, unknown> =>
  Array.isArray(value) || (!!value && Object.getPrototypeOf(value) === Object.prototype);

/**
 * Picks one slide's entry from a whole deck's notes, which are keyed by the slides' ids, or by
 * their numbers counted from 0 or from 1.
 */
function entryOf(list: unknown, slide: Element, index: number): unknown {
  if (!isData(list)) return undefined;
  if (Array.isArray(list)) return list[index];
  return (
    list[slide.getAttribute('data-id') ?? slide.id] ??
    list[0 in list ? index : index + 1] ??
    entryOf(list.notes ?? list.slides, slide, index)
  );
}

/** The texts in an entry, such as `{ title, script, notes: [] }`, without its labels. */
function textsIn(entry: unknown, depth = 0): string[] {
  if (typeof entry === 'string') return [entry];
  if (!isData(entry) || depth > 3) return [];
  return Object.keys(entry).flatMap((key) =>
    /^(title|id|slide)$/.test(key) ? [] : textsIn(entry[key], depth + 1),
  );
}

const asHtml = (text: string) =>
  `<div>${/<\/(p|b|i|em|strong|li|div)>|<br ?\/?>/.test(text) ? text : textAsHtml(text)}</div>`;

/**
 * Returns a slide's notes as HTML. `index` is its place in `slides`, which lists the whole deck.
 */
export function notesOfSlide(
  slide: Element,
  index: number,
  slides: Element[],
  engine?: EngineFacts,
): string {
  const data = [...document.scripts].flatMap((script) => {
    const lists = dataIn(script);
    const isOfOneSlide =
      lists.length && isNotesBlock(script.type, `${script.id} ${script.className}`);
    if (isOfOneSlide && slides.some((other) => other.contains(script))) {
      return slide.contains(script) ? lists : [];
    }
    return lists.map((list) => entryOf(list, slide, index));
  });
  const texts = [
    ...noteAttributes(slide),
    ...data,
    ...globalLists().map((list) => entryOf(list, slide, index)),
  ].flatMap((entry) => textsIn(entry));
  // A deck's script may have copied its notes from one of these places to another.
  const elements = noteElements(slide, slides, engine);
  const copied = elements.map((element) => element.textContent.trim());
  const others = [...new Set(texts)].filter((text) => text.trim() && !copied.includes(text.trim()));
  return others.map(asHtml).join('') + htmlOf(elements);
}
