/** Tells from a page's own CSS whether something named like a note is on the slide or not. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EngineFacts } from '../../../../protocol/engines.js';
import type { FileSource } from '../files/file-source.js';
import { attribute, classesOf, type Element, type Markup } from '../page/html.js';
import { classesIn, quotedWords } from './classes.js';
import type { Look, Looks } from './html.js';
import { inlineDeclarations, readStyles, type Declaration } from './style-rules.js';
import { reachesOf, type Reach } from './style-selectors.js';

interface Rule extends Reach {
  declarations: Declaration[];
  isConditional: boolean;
  /** Of two rules that are equally important, the higher wins, and then the later. */
  rank: number;
}

/** A declaration that reaches an element. */
interface Setting extends Declaration {
  rank: number;
  isCertain: boolean;
  /** Left out for the element's own attributes. */
  rule?: Rule;
}

const HIDING: Record<string, RegExp> = {
  display: /^none$/,
  visibility: /^(hidden|collapse)$/,
  opacity: /^(0+|0*\.0+)%?$/,
  left: /^-\d{4}/,
  top: /^-\d{4}/,
};
const NAMES_A_NOTE = /note|aside|details|handout|footer/i;
const [UNLAYERED, INLINE, IMPORTANT] = [1e9, 2e9, 4e9];

const hides = ({ property, value }: Declaration) => HIDING[property]?.test(value) === true;
const isByName = ({ rule }: Setting) => NAMES_A_NOTE.test(rule?.subject ?? '');
const weight = ({ rank, important }: Setting) => rank + (important ? IMPORTANT : 0);

export interface Styling {
  files: FileSource;
  markup: Markup;
  base: URL;
  engine: EngineFacts | undefined;
  /** The author's scripts, which may change classes. */
  ownCode: string;
}

export async function looksOf(elements: Element[], styling: Styling): Promise<Looks> {
  const { files, markup, base, engine, ownCode } = styling;
  const styles = await readStyles(files, markup, base);
  const inScripts = quotedWords(ownCode);
  const { hiding, showing } = await classesIn(markup, ownCode, engine);
  const rules: Rule[] = [];
  for (const [index, rule] of styles.rules.entries()) {
    if (index % 200 === 0) await letOthersRun();
    const classes = rule.declarations.some(hides) ? hiding : showing;
    for (const reach of reachesOf(rule.selectors, classes)) {
      rules.push({ ...rule, ...reach, rank: reach.specificity + (rule.isLayered ? 0 : UNLAYERED) });
    }
  }
  const byElement = new Map<Element, Look>();
  for (const [index, element] of elements.entries()) {
    if (index % 20 === 0) await letOthersRun();
    const isNamedNotes = classesOf(element).some((name) => /^(slide-)?notes$/.test(name));
    const settings = settingsOf(element, rules, isNamedNotes);
    const id = attribute(element, 'id');
    const names = [element.tagName, ...classesOf(element)];
    const isScripted = names.some(
      (name) => name && name !== 'div' && name !== 'p' && inScripts.has(name),
    );
    let look = lookOf(settings, isNamedNotes, isScripted);
    // A script that singles it out may show it, like the answer to a quiz.
    if (look === 'hidden' && !isNamedNotes && inScripts.has(id ?? '')) look = 'unsure';
    byElement.set(element, look === 'shown' && !styles.isComplete ? 'unknown' : look);
  }
  return {
    of: (element) => byElement.get(element) ?? 'shown',
    shownAttributes: styles.shownAttributes,
  };
}

function settingsOf(element: Element, rules: Rule[], isNamedNotes: boolean): Setting[] {
  const isHidden = element.tagName === 'template' || attribute(element, 'hidden') !== undefined;
  const byDefault = isHidden ? [{ property: 'display', value: 'none', important: false }] : [];
  const inline = inlineDeclarations(attribute(element, 'style') ?? '');
  return [
    ...byDefault.map((declaration) => ({ ...declaration, rank: -1, isCertain: true })),
    ...rules.flatMap((rule) => {
      // `class="notes hidden"` stays so until the speaker says otherwise.
      const isSwitchedOff =
        isNamedNotes && rule.isOwnState && rule.declarations.some(({ value }) => value === 'none');
      const always = (isSwitchedOff ? rule.asWritten : rule.always)(element);
      if (!always && !rule.sometimes(element)) return [];
      // A small screen may hide what the projector shows.
      const declarations = rule.declarations.filter((one) => !rule.isConditional || !hides(one));
      const isCertain = always && !rule.isConditional;
      return declarations.map((declaration) => ({
        ...declaration,
        rank: rule.rank,
        isCertain,
        rule,
      }));
    }),
    ...inline.map((declaration) => ({ ...declaration, rank: INLINE, isCertain: true })),
  ].sort((a, b) => weight(a) - weight(b));
}

/** `settings` are in rising order of weight. */
function lookOf(settings: Setting[], isNamedNotes: boolean, isScripted: boolean): Look {
  const isAnimated = settings.some(
    ({ property, value }) => property.startsWith('animation') && value !== 'none',
  );
  let look: Look = 'shown';
  for (const property of Object.keys(HIDING)) {
    const own = settings.filter((setting) => setting.property === property);
    const from = own.findLastIndex(({ isCertain }) => isCertain);
    const [winner, rivals] = [own[from], own.slice(from + 1)];
    if (!winner || !hides(winner)) {
      const mayHide = rivals.some((rival) => hides(rival) && isByName(rival));
      if (mayHide && look === 'shown' && (isNamedNotes || property === 'display')) look = 'unsure';
      continue;
    }
    // `.notes.open { display: block }` is the speaker's own switch.
    const isSwitch = ({ rule }: Setting) =>
      isNamedNotes && property === 'display' && rule?.isOwnState && !rule.isConditional;
    const mayShow =
      rivals.some((rival) => !hides(rival) && !isSwitch(rival)) ||
      (property !== 'display' && (isAnimated || (!isByName(winner) && !!winner.rule))) ||
      (!isNamedNotes && !isByName(winner) && (isScripted || !!winner.rule));
    if (!mayShow && property === 'display') return 'hidden';
    // A remark that fades in is common, and no cause for a warning.
    if (mayShow && property !== 'display' && !isNamedNotes) continue;
    if (look !== 'invisible') look = mayShow ? 'unsure' : 'invisible';
  }
  return look;
}
