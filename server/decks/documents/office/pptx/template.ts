/** What a slide inherits from its layout, its master and their theme. */
import type { Archive } from '../archive.js';
import {
  ancestors,
  attribute,
  childAt,
  children,
  copyOf,
  descendants,
  isNamed,
  remove,
  type Element,
} from '../xml.js';
import { isOn, relatedPart } from './parts.js';

export const SHAPES = ['sp', 'pic', 'grpSp', 'graphicFrame', 'cxnSp', 'contentPart'];
const EAST_ASIAN = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}]/u;

/** A shape's first child has its id, and says whether it is a placeholder. */
export const idOf = (shape: Element) => attribute(childAt(children(shape)[0], 'cNvPr'), 'id');
export const placeholderOf = (shape: Element | undefined) =>
  childAt(children(shape)[0], 'nvPr', 'ph');

/** All of a slide's shapes, from back to front, those in groups included. */
export const shapesIn = (slide: Element | undefined) =>
  descendants(childAt(slide, 'cSld'), '*').filter((element) => isNamed(element, ...SHAPES));

export const numberFieldsIn = (root: Element) =>
  descendants(root, 'fld').filter((field) => attribute(field, 'type') === 'slidenum');

function roleOf(placeholder: Element | undefined): string | undefined {
  const type = placeholder && (attribute(placeholder, 'type') ?? 'body');
  if (type === 'ctrTitle') return 'title';
  return type && ['title', 'dt', 'ftr', 'sldNum'].includes(type) ? type : type && 'body';
}

export const hasRole = (shape: Element, role: string) => roleOf(placeholderOf(shape)) === role;

interface Sheet {
  root: Element;
  placeholders: Element[];
  /** The shapes that print the slide's number. They have been taken off the sheet. */
  numbers: Element[];
}

/** Reads each layout and master once. */
export class Templates {
  private readonly sheets = new Map<string, Sheet>();

  constructor(
    private readonly archive: Archive,
    private readonly presentation: Element,
  ) {}

  of(slidePart: string): Template {
    const { archive } = this;
    const layout = relatedPart(archive, slidePart, 'slideLayout');
    const master = relatedPart(archive, layout, 'slideMaster');
    const theme = relatedPart(archive, master, 'theme');
    const [fonts] = descendants(this.sheet(theme)?.root, 'fontScheme');
    const defaults = childAt(this.presentation, 'defaultTextStyle');
    return new Template(this.sheet(layout), this.sheet(master), fonts, defaults);
  }

  private sheet(part: string | undefined): Sheet | undefined {
    if (!part || this.sheets.has(part)) return this.sheets.get(part ?? '');
    const root = this.archive.read(part);
    const placeholders = shapesIn(root).filter(placeholderOf);
    const sheet = { root, placeholders, numbers: takeNumbers(root) };
    if (sheet.numbers.length > 0) this.archive.write(part, root);
    this.sheets.set(part, sheet);
    return sheet;
  }
}

/**
 * Takes the shapes that print the slide's number off a layout or master, where they would count the
 * steps. Each slide gets its own copy of them instead.
 */
function takeNumbers(sheet: Element): Element[] {
  const isNumber = (shape: Element) => !placeholderOf(shape) && numberFieldsIn(shape).length > 0;
  const numbers = children(childAt(sheet, 'cSld', 'spTree'), 'sp', 'grpSp')
    .filter(isNumber)
    .map(copyOf);
  // A number inside a group keeps the group, which gives it its position, but not the group's other
  // shapes.
  const members = numbers.flatMap((number) => descendants(number, '*'));
  remove(...members.filter((member) => isNamed(member, ...SHAPES) && !isNumber(member)));
  remove(...descendants(sheet, 'sp').filter(isNumber));
  return numbers;
}

export class Template {
  constructor(
    private readonly layout: Sheet | undefined,
    private readonly master: Sheet | undefined,
    private readonly fontScheme: Element | undefined,
    private readonly defaultTextStyle: Element | undefined,
  ) {}

  /** Copies of the shapes with which the layout and the master print this slide's number. */
  numbersFor(slide: Element): Element[] {
    const showsInherited = (root?: Element) => isOn(attribute(root, 'showMasterSp') ?? '1');
    if (!showsInherited(slide)) return [];
    const sheets = showsInherited(this.layout?.root) ? [this.master, this.layout] : [this.layout];
    return sheets.flatMap((sheet) => sheet?.numbers ?? []).map(copyOf);
  }

  /** The shape, and then the placeholders that it inherits from. */
  lineage(shape: Element): Element[] {
    const placeholder = placeholderOf(shape);
    if (!placeholder) return [shape];
    const hasSameRole = (other: Element) => hasRole(other, roleOf(placeholder) ?? '');
    const hasSameIndex = (other: Element) =>
      attribute(placeholderOf(other), 'idx') === attribute(placeholder, 'idx');
    const inLayout = this.layout?.placeholders.filter(hasSameRole) ?? [];
    const inherited = [
      inLayout.find(hasSameIndex) ?? inLayout[0],
      this.master?.placeholders.find(hasSameRole),
    ];
    return [shape, ...inherited.flatMap((other) => other ?? [])];
  }

  /** The elements that style a paragraph. The first one that has a property decides it. */
  stylesOf(paragraph: Element): Element[] {
    const own = childAt(paragraph, 'pPr');
    const shape = ancestors(paragraph).find((element) => isNamed(element, ...SHAPES));
    const role = roleOf(placeholderOf(shape));
    const lists = [
      ...(shape ? this.lineage(shape) : []).map((it) => childAt(it, 'txBody', 'lstStyle')),
      childAt(this.master?.root, 'txStyles', `${role}Style`),
      this.defaultTextStyle,
    ];
    const level = `lvl${Number(attribute(own, 'lvl') ?? 0) + 1}pPr`;
    return [own, ...lists.map((list) => childAt(list, level))].flatMap((style) => style ?? []);
  }

  fontsIn(slide: Element): string[] {
    return descendants(slide, 'r').flatMap((run) => {
      const text = childAt(run, 't')?.textContent ?? '';
      const [paragraph] = ancestors(run);
      if (!paragraph || !/[\p{L}\p{N}]/u.test(text)) return [];
      const styles = [
        childAt(run, 'rPr'),
        ...this.stylesOf(paragraph).map((it) => childAt(it, 'defRPr')),
      ];
      const script = EAST_ASIAN.test(text) ? 'ea' : 'latin';
      const named =
        styles.map((it) => attribute(childAt(it, script), 'typeface')).find(Boolean) ?? '+mn';
      // "+mj-lt" stands for the theme's font for headings, and "+mn-lt" for its font for the body.
      const themed = childAt(
        this.fontScheme,
        named.startsWith('+mj') ? 'majorFont' : 'minorFont',
        script,
      );
      return (named.startsWith('+') ? attribute(themed, 'typeface') : named) || [];
    });
  }
}
