/** Reads out of a page's stylesheets the rules that can hide or show an element. */
import { unescape } from 'node:querystring';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { parse, type CssNode, type List } from 'css-tree';
import { readIfThere, type FileSource } from '../files/file-source.js';
import { decodeText } from '../page/encoding.js';
import { attribute, type Markup } from '../page/html.js';
import { inCss } from '../page/css.js';
import { resolved } from '../page/references.js';
import { affectsVisibility, type Declaration } from './hiding.js';

export interface StyleRule {
  selectors: string;
  declarations: Declaration[];
  /** It holds only at some sizes, or under some other condition. */
  isConditional: boolean;
  /** The condition is a small or upright screen, which the projector is not. */
  isForPhones?: boolean;
  isLayered: boolean;
}

export interface Styles {
  /** In the cascade's order. */
  rules: StyleRule[];
  /** False if a stylesheet couldn't be read, as when it is on another site. */
  isComplete: boolean;
  /** Attributes whose text the styles put on screen. */
  shownAttributes: Set<string>;
}

type Context = Omit<StyleRule, 'declarations'>;

const MOST_SHEETS = 200;
const LONGEST_SHEET = 4 * 1024 * 1024;
const FONT_SERVICE = /(^|\.)fonts\.|typekit/;
const UNPARSED = { parseValue: false, parseRulePrelude: false, parseAtrulePrelude: false };

const childrenOf = (node: CssNode | null) =>
  node && 'children' in node ? ((node.children as List<CssNode> | null)?.toArray() ?? []) : [];
const rawText = (node: CssNode | null) => (node?.type === 'Raw' ? node.value.trim() : '');

const declarationsIn = (nodes: CssNode[]): Declaration[] =>
  nodes.flatMap((node) => {
    if (node.type !== 'Declaration') return [];
    const property = node.property.toLowerCase();
    if (!affectsVisibility(property) && !/^(--|animation(-name)?$)/.test(property)) return [];
    const value = rawText(node.value)
      .replace(/\/\*[^]*?\*\//g, '')
      .trim()
      .toLowerCase();
    return { property, value, important: !!node.important };
  });

/** Those of a `style` attribute. */
export const inlineDeclarations = (style: string): Declaration[] =>
  declarationsIn(childrenOf(parse(style, { ...UNPARSED, context: 'declarationList' })));

/** Returns the context inside a media query, or undefined if the query applies only to print. */
function under(media: string, context: Context): Context | undefined {
  const queries = media
    .toLowerCase()
    .split(',')
    .map((query) => query.trim());
  if (queries.some((query) => /^((only )?(screen|all)|not print|)$/.test(query))) return context;
  if (queries.every((query) => /^(only )?(print|speech)\b/.test(query))) return undefined;
  const isForPhones = context.isForPhones || /max-|portrait|(width|height)\s*</.test(media);
  return { ...context, isConditional: true, isForPhones };
}

function nested(selectors: string, outer: string): string {
  if (!outer) return selectors;
  const parent = outer.includes(',') ? `:is(${outer})` : outer;
  return selectors
    .split(/,(?![^(]*\))/)
    .map((one) => (one.includes('&') ? one.replaceAll('&', parent) : `${parent} ${one}`))
    .join();
}

export async function readStyles(files: FileSource, markup: Markup, base: URL): Promise<Styles> {
  const styles: Styles = { rules: [], isComplete: true, shownAttributes: new Set() };
  const opened = new Set<string>();

  async function addFile(address: string | undefined, from: URL, context: Context | undefined) {
    const url = resolved([[address, 'stylesheet']], from)[0]?.url;
    if (!context) return;
    if (!url) return addText(cssInDataUrl(address ?? ''), from, context);
    if (opened.has(url.href) || FONT_SERVICE.test(url.hostname)) return;
    opened.add(url.href);
    const bytes = opened.size <= MOST_SHEETS && (await readIfThere(await files.find(url)));
    if (bytes) await addText(decodeText(bytes).text, url, context);
    else styles.isComplete = false;
  }

  async function addText(text: string, url: URL, context: Context | undefined) {
    if (!context) return;
    const css = text.replace(/;base64,[\w+/=]+/g, '');
    if (css.length > LONGEST_SHEET) return void (styles.isComplete = false);
    for (const [, name = ''] of css.matchAll(/\battr\(\s*([\w-]+)/g))
      styles.shownAttributes.add(name);
    await letOthersRun();
    await addNodes(childrenOf(parse(css, UNPARSED)), url, context);
  }

  async function addNodes(nodes: CssNode[], url: URL, context: Context): Promise<void> {
    const declarations = context.selectors ? declarationsIn(nodes) : [];
    if (declarations.length > 0) styles.rules.push({ ...context, declarations });
    for (const node of nodes) {
      if (node.type === 'Rule') {
        const selectors = nested(rawText(node.prelude), context.selectors);
        await addNodes(childrenOf(node.block), url, { ...context, selectors });
      } else if (node.type === 'Atrule') {
        const [name, prelude] = [node.name.toLowerCase(), rawText(node.prelude)];
        if (name === 'import') {
          const media = prelude.replace(/^(url\([^)]*\)|"[^"]*"|'[^']*')/i, '');
          await addFile(inCss(`@import ${prelude}`)[0]?.[0], url, under(media, context));
        }
        const inner = insideAtRule(name, prelude, context);
        if (inner) await addNodes(childrenOf(node.block), url, inner);
      } else if (context.selectors) {
        // The parser knows a nested rule only by its "&", and takes any other for a bad declaration.
        const text =
          node.type === 'Declaration' ? `${node.property}:${rawText(node.value)}` : rawText(node);
        if (/^[^{]+\{/.test(text) && !text.startsWith('--')) await addText(text, url, context);
      }
    }
  }

  const top: Context = { selectors: '', isConditional: false, isLayered: false };
  for (const element of markup.elements) {
    if (element.tagName !== 'style' && element.tagName !== 'link') continue;
    const rel = attribute(element, 'rel') ?? '';
    const isConditional = /\balternate\b/i.test(rel);
    const context = under(attribute(element, 'media') ?? '', { ...top, isConditional });
    if (element.tagName === 'style') await addText(markup.sourceInside(element), base, context);
    else if (/\bstylesheet\b/i.test(rel))
      await addFile(markup.wholeAttribute(element, 'href'), base, context);
  }
  return styles;
}

function insideAtRule(name: string, prelude: string, context: Context): Context | undefined {
  if (name === 'media') return under(prelude, context);
  if (name === 'layer') return { ...context, isLayered: true };
  if (name === 'supports' && !/^not\b/i.test(prelude)) return context;
  return /^(supports|container|scope)$/.test(name)
    ? { ...context, isConditional: true }
    : undefined;
}

/** Decodes a `data:` address. A self-contained page from pandoc keeps its stylesheets in those. */
function cssInDataUrl(address: string): string {
  const [, type = '', data = ''] = /^data:([^,]*),([^]*)/.exec(address) ?? [];
  if (type.endsWith('base64')) return Buffer.from(data, 'base64').toString();
  return unescape(data);
}
