/** The Markdown that a page tells its engine to load. */
import { isMarkdown } from '../files/names.js';
import type { Dialects } from '../notes/dialects.js';
import type { Dialect } from '../notes/markdown.js';
import type { OwnScript } from '../scripts/script.js';
import { attribute, type Element, type Markup } from './html.js';
import * as references from './references.js';

export interface PageReference extends references.Reference {
  /** This is set when the file is loaded as Markdown. */
  dialect?: Dialect;
}

export function loadedMarkdown(
  markup: Markup,
  ownScripts: OwnScript[],
  dialects: Dialects,
  resolve: (found: references.Found[]) => references.Reference[],
): PageReference[] {
  const sections = markup.elements.flatMap((element) => {
    const address = attribute(element, 'data-markdown');
    const included = includedBy(element);
    if (!address && !isMarkdown(included ?? '')) return [];
    const dialect = address ? dialects.ofSection(element) : dialects.ofScripts;
    return resolve([[address ?? included, 'markdown']]).map((found) => ({ ...found, dialect }));
  });
  const sourceUrls = ownScripts.flatMap((script) => script.sourceUrls);
  const fromScripts = resolve(sourceUrls.map((address) => [address, 'markdown']));
  return [...sections, ...fromScripts.map((found) => ({ ...found, dialect: dialects.ofScripts }))];
}

function includedBy(element: Element): string | undefined {
  if (element.tagName === 'iframe') return undefined;
  const isFetchedAhead = /\bpre(fetch|load)\b/i.test(attribute(element, 'rel') ?? '');
  if (element.tagName === 'link' && isFetchedAhead) return attribute(element, 'href');
  return attribute(element, 'src') ?? attribute(element, 'data-src');
}
