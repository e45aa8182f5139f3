/**
 * A page's source shows it in one state, and its scripts put it in others. This works out which
 * elements a selector matches for the whole talk, and which it may match at some moment.
 */
import { generate, parse, type CssNode, type Selector, type SelectorList } from 'css-tree';
import { matcher, type Matcher } from '../page/selectors.js';
import type { Classes } from './classes.js';

export interface Reach {
  asWritten: Matcher;
  always: Matcher;
  sometimes: Matcher;
  specificity: number;
  /** True if only the matched element's own state matters, as in `.notes.open`. */
  isOwnState: boolean;
  /** Its last part, such as `div.notes`. */
  subject: string;
}

/** Matches the classes of a view that the audience is not shown, such as a presenter view. */
const MODE =
  /(show|with|has|view)[-_]?notes?|notes?[-_]?(on|open|mode|vis|show)|presenter|speaker|print|handout|overview/i;
/**
 * A changing class on `html` or `body` is also taken to mean such a view, unless its name suggests
 * that it marks the page's loading or the talk's progress.
 */
const PROGRESS = /load|ready|init|\bjs\b|step|slide|build|page/i;
const POSITIONAL = /^(root|empty|(first|last|only|nth|nth-last)-(child|of-type))$/;
const OLD_PSEUDO_ELEMENT = /^(before|after|first-line|first-letter)$/;
const NEVER: Matcher = () => false;

const namesIn = (text: string) => [...text.matchAll(/\.([\w-]+)/g)].map(([, name = '']) => name);
const isPseudoElement = (node: CssNode) =>
  node.type === 'PseudoElementSelector' ||
  (node.type === 'PseudoClassSelector' && OLD_PSEUDO_ELEMENT.test(node.name));

function matcherOrNever(selector: string): Matcher {
  try {
    return matcher(selector);
  } catch {
    return NEVER;
  }
}

function selectorsIn(list: string): Selector[] {
  try {
    const parsed = parse(list, { context: 'selectorList' }) as SelectorList;
    return parsed.children.toArray() as Selector[];
  } catch {
    // A browser drops such a rule too.
    return [];
  }
}

function specificityOf(node: CssNode): number {
  if (node.type === 'IdSelector') return 1e6;
  if (node.type === 'TypeSelector') return node.name === '*' ? 0 : 1;
  if (node.type === 'ClassSelector' || node.type === 'AttributeSelector') return 1e3;
  if (node.type === 'Selector')
    return node.children.toArray().reduce((sum, part) => sum + specificityOf(part), 0);
  if (node.type === 'SelectorList')
    return Math.max(0, ...node.children.toArray().map(specificityOf));
  if (node.type !== 'PseudoClassSelector' || node.name === 'where') return 0;
  const inner = node.children?.first;
  return inner?.type === 'SelectorList' ? specificityOf(inner) : 1e3;
}

/** Whether this part of a selector can come true or untrue during the talk. */
function isState(node: CssNode, classes: Classes): boolean {
  if (node.type === 'ClassSelector') return classes.changes(node.name);
  if (node.type === 'AttributeSelector') return !/^(role|id|class|lang)$/.test(node.name.name);
  if (node.type !== 'PseudoClassSelector' || POSITIONAL.test(node.name)) return false;
  if (!/^(not|is|where|has)$/.test(node.name)) return true;
  const inner = generate(node).slice(1);
  return (
    /[:[]/.test(inner) ||
    namesIn(inner).some(node.name === 'not' ? classes.mayCome : classes.changes)
  );
}

/** The selector's parts between its combinators, each with the combinator before it. */
function compoundsOf(selector: Selector): { combinator: string; parts: CssNode[] }[] {
  const compounds = [{ combinator: '', parts: [] as CssNode[] }];
  for (const node of selector.children) {
    if (node.type === 'Combinator') compounds.push({ combinator: node.name, parts: [] });
    else compounds.at(-1)?.parts.push(node);
  }
  return compounds;
}

const written = (parts: CssNode[]) => parts.map((part) => generate(part)).join('') || '*';

function reachOf(selector: Selector, classes: Classes): Reach {
  const compounds = compoundsOf(selector);
  const isLasting = (part: CssNode) => part.type === 'ClassSelector' && classes.lasts(part.name);
  let [always, sometimes, isSteady, isOwnState] = ['', '', true, true];
  compounds.forEach(({ combinator, parts: all }, index) => {
    const parts = all.filter((part) => !isLasting(part));
    const states = parts.filter((part) => isState(part, classes));
    const fixed = parts.filter((part) => !states.includes(part));
    const isSubject = index === compounds.length - 1;
    const isRoot = /^(html|body|:root)\b/.test(written(parts));
    const isMode = MODE.test(written(states)) || (isRoot && !PROGRESS.test(written(states)));
    always += combinator + written(parts);
    sometimes += combinator + written(isMode ? parts : fixed);
    if (isSubject && !fixed.some(({ type }) => /^(Type|Class|Id)Selector$/.test(type))) {
      // The element must already have one of these names, or else `.open` would match every element.
      const names = states.filter(({ type }) => type !== 'PseudoClassSelector');
      if (names.length > 0) sometimes += `:is(${names.map((name) => generate(name)).join()})`;
    }
    if (isMode) return;
    if (states.length > 0) isSteady = false;
    if (states.length > 0 && !isSubject) isOwnState = false;
  });
  const asWritten = matcherOrNever(always);
  return {
    asWritten,
    always: isSteady ? asWritten : NEVER,
    sometimes: matcherOrNever(sometimes),
    specificity: specificityOf(selector),
    isOwnState,
    subject: written(compounds.at(-1)?.parts ?? []),
  };
}

export const reachesOf = (selectors: string, classes: Classes): Reach[] =>
  selectorsIn(selectors)
    .filter((selector) => !selector.children.some(isPseudoElement))
    .map((selector) => reachOf(selector, classes));
