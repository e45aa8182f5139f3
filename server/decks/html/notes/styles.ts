/** Tells from a page's own CSS whether something named like a note is on the slide or not. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EngineFacts } from '../../../../protocol/engines.js';
import { HIDING_STYLES } from '../../../../protocol/notes.js';
import type { FileSource } from '../files/file-source.js';
import { attribute, classesOf, parentOf, type Element, type Markup } from '../page/html.js';
import { matcher } from '../page/selectors.js';
import type { OwnScript } from '../scripts/script.js';
import { classesIn } from './classes.js';
import { hides, mayHide, type Declaration } from './hiding.js';
import type { Visibility, Visibilities } from './html.js';
import { inlineDeclarations, readStyles, type StyleRule } from './style-rules.js';
import { reachesOf, type Reach } from './style-selectors.js';

interface Rule extends Reach, StyleRule {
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

const NAMES_A_NOTE = /note|aside|details|handout|footer/i;
const [UNLAYERED, INLINE, IMPORTANT] = [1e9, 2e9, 4e9];

/** Variables that refer to variables are followed this far. */
const DEEPEST_VARIABLE = 5;
const VARIABLE = /var\(\s*(--[\w-]+)\s*(?:,\s*((?:[^()]|\([^()]*\))*))?\)/;

const isFoldedAway = matcher('details:not([open]),dialog:not([open]),[popover]');
const holdsSlides = matcher('html,body,main,section,article,.slide,.step');
const isByName = ({ rule }: Setting) => NAMES_A_NOTE.test(rule?.subject ?? '');
const weight = ({ rank, important }: Setting) => rank + (important ? IMPORTANT : 0);

export interface Styling {
  files: FileSource;
  markup: Markup;
  base: URL;
  engine: EngineFacts | undefined;
  /** The author's scripts, which may change classes. */
  ownScripts: OwnScript[];
}

export async function visibilitiesOf(elements: Element[], styling: Styling): Promise<Visibilities> {
  const { files, markup, base, engine, ownScripts } = styling;
  const styles = await readStyles(files, markup, base);
  const inScripts = new Set(ownScripts.flatMap(({ quotedWords }) => quotedWords));
  const { hiding, showing } = await classesIn(markup, ownScripts, engine);
  const rules: Rule[] = [];
  for (const [index, rule] of styles.rules.entries()) {
    if (index % 200 === 0) await letOthersRun();
    const classes = rule.declarations.some(hides) ? hiding : showing;
    for (const reach of reachesOf(rule.selectors, classes)) {
      rules.push({ ...rule, ...reach, rank: reach.specificity + (rule.isLayered ? 0 : UNLAYERED) });
    }
  }
  const cascade = cascadeOf(rules);
  const byElement = new Map<Element, Visibility>();
  for (const [index, element] of elements.entries()) {
    if (index % 20 === 0) await letOthersRun();
    const isNamedNotes = classesOf(element).some((name) => /^(slide-)?notes$/.test(name));
    const settings = cascade(element, isNamedNotes);
    const id = attribute(element, 'id');
    const names = [element.tagName, ...classesOf(element)];
    const isScripted = names.some(
      (name) => name && name !== 'div' && name !== 'p' && inScripts.has(name),
    );
    let visibility = visibilityOf(settings, isNamedNotes, isScripted);
    // A script that singles it out may show it, like the answer to a quiz.
    if (visibility === 'hidden' && !isNamedNotes && inScripts.has(id ?? '')) visibility = 'unsure';
    if (visibility === 'shown' && isNamedNotes && mayBeOutOfSight(element, cascade))
      visibility = 'unsure';
    byElement.set(element, visibility === 'shown' && !styles.isComplete ? 'unknown' : visibility);
  }
  return {
    of: (element) => byElement.get(element) ?? 'shown',
    shownAttributes: styles.shownAttributes,
  };
}

type Cascade = (element: Element, isNamedNotes?: boolean) => Setting[];

/** Gives the settings that reach an element, with the values of their variables filled in. */
function cascadeOf(rules: Rule[]): Cascade {
  const known = new Map<Element, Setting[]>();
  function asWritten(element: Element): Setting[] {
    if (!known.has(element)) known.set(element, settingsOf(element, rules, false));
    return known.get(element) ?? [];
  }

  /** The value that holds for the whole talk, if any, and then those that may replace it. */
  function valuesOf(name: string, element: Element) {
    let others: string[] = [];
    for (let holder: Element | undefined = element; holder; holder = parentOf(holder)) {
      const own = asWritten(holder).filter(({ property }) => property === name);
      const from = own.findLastIndex(({ isCertain }) => isCertain);
      others = others.concat(own.slice(from + 1).map(({ value }) => value));
      if (from >= 0) return { usual: own[from]?.value, others };
    }
    return { usual: undefined, others };
  }

  function filledIn(setting: Setting, element: Element, depth = 0): Setting[] {
    const [reference, name = '', fallback] = VARIABLE.exec(setting.value) ?? [];
    if (!reference || depth > DEEPEST_VARIABLE || setting.property.startsWith('--'))
      return [setting];
    const { usual = fallback, others } = valuesOf(name, element);
    const withValue = (value: string, isCertain: boolean) => {
      const filled = setting.value.replace(reference, () => value.trim());
      // A value that comes through a variable doesn't count as the note's own state, because what
      // changes the variable is unknown.
      const rule = setting.rule && { ...setting.rule, isOwnState: false };
      return filledIn({ ...setting, value: filled, isCertain, rule }, element, depth + 1);
    };
    return [
      ...(usual === undefined ? [setting] : withValue(usual, setting.isCertain)),
      ...[...new Set(others)].slice(0, 3).flatMap((value) => withValue(value, false)),
    ];
  }

  return (element, isNamedNotes = false) =>
    settingsOf(element, rules, isNamedNotes).flatMap((setting) => filledIn(setting, element));
}

/** Whether the audience may never see an element, although no style is known to hide it. */
function mayBeOutOfSight(element: Element, cascade: Cascade): boolean {
  const isOwn = (setting: Setting) =>
    !setting.rule || isByName(setting) || (setting.isCertain && /[.#]/.test(setting.rule.subject));
  if (isFoldedAway(element) || cascade(element).filter(isOwn).some(mayHide)) return true;
  const parent = parentOf(element);
  return (
    !!parent && !holdsSlides(parent) && visibilityOf(cascade(parent), false, false) === 'hidden'
  );
}

function settingsOf(element: Element, rules: Rule[], isNamedNotes: boolean): Setting[] {
  const isHidden = element.tagName === 'template' || attribute(element, 'hidden') !== undefined;
  const byDefault = isHidden ? [{ property: 'display', value: 'none', important: false }] : [];
  const inline = inlineDeclarations(attribute(element, 'style') ?? '');
  return [
    ...byDefault.map((declaration) => ({ ...declaration, rank: -1, isCertain: true })),
    ...rules.flatMap((rule) => {
      // A note such as `class="notes hidden"` counts as always hidden, because only the speaker
      // would switch it on.
      const isSwitchedOff =
        isNamedNotes && rule.isOwnState && rule.declarations.some(({ value }) => value === 'none');
      const always = (isSwitchedOff ? rule.asWritten : rule.always)(element);
      if (!always && !rule.sometimes(element)) return [];
      // A small screen may hide what the projector shows.
      const declarations = rule.declarations.filter((one) => !rule.isForPhones || !hides(one));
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
function visibilityOf(settings: Setting[], isNamedNotes: boolean, isScripted: boolean): Visibility {
  const isAnimated = settings.some(
    ({ property, value }) => property.startsWith('animation') && value !== 'none',
  );
  let visibility: Visibility = 'shown';
  for (const property of Object.keys(HIDING_STYLES)) {
    const own = settings.filter((setting) => setting.property === property);
    const from = own.findLastIndex(({ isCertain }) => isCertain);
    const [winner, rivals] = [own[from], own.slice(from + 1)];
    if (!winner || !hides(winner)) {
      const hidesAtTimes = rivals.some((rival) => hides(rival) && isByName(rival));
      if (hidesAtTimes && visibility === 'shown' && (isNamedNotes || property === 'display'))
        visibility = 'unsure';
      continue;
    }
    // A rule such as `.notes.open { display: block }` is how the speaker opens a note, so it
    // doesn't mean that the audience sees it.
    const isSwitch = ({ rule }: Setting) =>
      isNamedNotes && property === 'display' && rule?.isOwnState && !rule.isConditional;
    const mayShow =
      rivals.some((rival) => !hides(rival) && !isSwitch(rival)) ||
      (property !== 'display' && (isAnimated || (!isByName(winner) && !!winner.rule))) ||
      (!isNamedNotes && !isByName(winner) && (isScripted || !!winner.rule));
    if (!mayShow && property === 'display') return 'hidden';
    // A remark that fades in is common, and no cause for a warning.
    if (mayShow && property !== 'display' && !isNamedNotes) continue;
    if (visibility !== 'invisible') visibility = mayShow ? 'unsure' : 'invisible';
  }
  return visibility;
}
