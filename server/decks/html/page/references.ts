/** Finds the addresses in pages, in the imports of modules and in Markdown. */
import type { Import } from '../scripts/script.js';
import { inCss } from './css.js';
import { attribute, type Element, type Markup } from './html.js';
import type { Found, Use } from './use.js';

export type { Found };

export interface Reference {
  written: string;
  url: URL;
  use: Use;
}

export function resolved(found: Found[], base: URL): Reference[] {
  return found.flatMap(([address, use]) => {
    const written = address?.trim() ?? '';
    if (/^(#|%23|data:|$)/i.test(written) || !URL.canParse(written, base.href)) return [];
    const url = new URL(written, base);
    // A Windows path, such as C:\pictures\a.png, parses as a one-letter scheme.
    return /^(https?|file|[a-z]):$/.test(url.protocol) ? [{ written, url, use }] : [];
  });
}

export const isJavaScript = (script: Element): boolean =>
  /^(|module|.*(java|ecma)script.*|text\/(babel|jsx))$/i.test(attribute(script, 'type') ?? '');

const BACKGROUNDS: Record<string, Use> = {
  'data-markdown': 'markdown',
  'data-background-image': 'media',
  'data-background-iframe': 'frame',
  background: 'mention',
  poster: 'media',
};

const LINK_USES: [RegExp, Use][] = [
  [/\bstylesheet\b/i, 'stylesheet'],
  [/\bmodulepreload\b/i, 'module'],
  [/\b(icon|preload|manifest)\b/i, 'optional'],
];

export function inMarkup(markup: Markup): Found[] {
  return markup.elements.flatMap((element) => {
    const found = [...loadedBy(element), ...backgroundsOf(element)];
    return element.tagName === 'style' ? found.concat(inCss(markup.sourceInside(element))) : found;
  });
}

function loadedBy(element: Element): Found[] {
  const get = (name: string) => attribute(element, name);
  const sources = (use: Use): Found[] => ['src', 'data-src'].map((name) => [get(name), use]);
  switch (element.tagName) {
    case 'script':
      if (!isJavaScript(element)) return [[get('src'), 'mention']];
      return [[get('src'), get('type') === 'module' ? 'module' : 'script']];
    case 'link':
      return [
        [get('href'), LINK_USES.find(([rel]) => rel.test(get('rel') ?? ''))?.[1] ?? 'mention'],
      ];
    case 'iframe':
    case 'frame':
      return sources('frame');
    case 'object':
      return [[get('data'), 'frame']];
    case 'embed':
      return [[get('src'), 'frame']];
    case 'image':
    case 'use':
      return [[get('href'), 'media']];
    case 'img':
    case 'source':
    case 'video':
    case 'audio':
    case 'track':
    case 'input':
      return [...sources('media'), ...inSourceSet(get('srcset') ?? get('data-srcset') ?? '')];
    case 'a':
    case 'area':
      return [[get('href'), 'mention']];
    default:
      return sources('mention');
  }
}

function backgroundsOf(element: Element): Found[] {
  return element.attrs.flatMap(({ name, value }): Found[] => {
    if (name === 'style') return inCss(value);
    // Marp repeats its directives in attributes, in CSS's own notation.
    if (name.startsWith('data-background') && /^(none$|[\w-]+\()/.test(value)) return inCss(value);
    if (name === 'data-background-video') return value.split(',').map((one) => [one, 'media']);
    if (name === 'data-background') {
      return /\.(png|jpe?g|gif|svg|webp|avif|bmp)([?#]|$)/i.test(value) ? [[value, 'media']] : [];
    }
    return Object.hasOwn(BACKGROUNDS, name) ? [[value, BACKGROUNDS[name] ?? 'media']] : [];
  });
}

const inSourceSet = (list: string): Found[] =>
  [...list.matchAll(/([^\s,](?:\S*[^\s,])?)(?:\s+[\d.]+[wx])?/g)].map(([, url]) => [url, 'media']);

const IMPORTED_ADDRESS = /^(\.{0,2}\/|https?:)/;

/** Leaves out packages, which only an import map can place. */
export const inImports = (imports: Import[]): Found[] =>
  imports
    .filter(({ from }) => IMPORTED_ADDRESS.test(from))
    .map(({ from, isLazy }) => [from, isLazy ? 'optional' : 'module']);

/** Finds links and pictures. The Markdown's code must have been blanked out. */
export function inMarkdownSyntax(prose: string): Found[] {
  const links = prose.matchAll(
    /(!?)\[(?!:)[^\]\n]*\]\(\s*(?:<([^>\n]+)>|((?:[^\s()]|\([^\s()]*\))+))/g,
  );
  const directives = prose.matchAll(/^background-image:.*/gm);
  return [
    ...[...links].map(([, isImage, a, b]): Found => [a ?? b, isImage ? 'media' : 'mention']),
    ...[...directives].flatMap(([line]) => inCss(line)),
  ];
}
