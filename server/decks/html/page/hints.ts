/** What a page says about where its files are, besides the addresses in its markup. */
import { joinNames, namesInList, valuesInLines, type ScriptNames } from '../scripts/names.js';
import { readScript, type Import, type Script } from '../scripts/script.js';
import type { Decoded } from './encoding.js';
import { attribute, type Element, type Markup } from './html.js';

export interface Hints {
  /** Its `<base>`, as written. */
  base: string | undefined;
  /** Where it sends the browser, if that is all it does. */
  redirect: string | undefined;
  importMap: Record<string, string>;
  /** What its inline scripts import. */
  imports: Import[];
  /**
   * True if a tool generated the page. Markdown near it is then its source, and not loaded by it.
   */
  isGenerated: boolean;
  /** The names in its inline scripts, and in attributes that only a script reads. */
  names: ScriptNames;
}

const GENERATORS = /pandoc|quarto|asciidoc|org.?mode|nbconvert|marp/i;
const REFRESH = /^\s*[0-5](?:\.\d*)?\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i;
const LONGEST_ATTRIBUTE = 2000;
/** A page with more elements does more than redirect. */
const MOST_ELEMENTS_IN_REDIRECT = 40;

/** `inline` are the page's script elements, JSON blocks included. */
export async function readHints(markup: Markup, source: Decoded, inline: Script[]): Promise<Hints> {
  const scripts = markup.named('script');
  const textOf = (script: Element) => source.readable(markup.sourceInside(script));
  const ofType = (type: RegExp) =>
    scripts.filter((script) => type.test(attribute(script, 'type') ?? '')).map(textOf);
  const metas = (name: string, value: string) =>
    markup
      .named('meta')
      .filter((meta) => attribute(meta, name)?.toLowerCase() === value)
      .map((meta) => source.readable(attribute(meta, 'content') ?? ''));
  const isSmall = markup.elements.length <= MOST_ELEMENTS_IN_REDIRECT;
  const onLoad = markup.named('body').flatMap((body) => attribute(body, 'onload') ?? []);
  const redirects = [
    ...metas('http-equiv', 'refresh').map((content) => REFRESH.exec(content)?.[1]),
    ...[...inline, ...(await readScript(onLoad.join()))].map(({ own }) => own?.redirect),
  ];
  const inAttributes = await readScript(source.readable(attributesAsCode(markup)));
  return {
    base: markup.named('base').flatMap((tag) => attribute(tag, 'href') ?? [])[0],
    redirect: isSmall ? redirects.find(Boolean) : undefined,
    importMap: importMapIn(ofType(/^importmap$/)[0]),
    imports: inline.flatMap(({ imports }) => imports),
    isGenerated: metas('name', 'generator').some((name) => GENERATORS.test(name)),
    names: joinNames([
      ...[...inline, ...inAttributes].map(({ names }) => names),
      ...ofType(/yaml/).map((list) => namesInList(valuesInLines(list))),
    ]),
  };
}

/**
 * Turns attributes into code that the script reader can search for file names. Event handlers and
 * JSON are code already, and any other value becomes a string literal.
 */
function attributesAsCode(markup: Markup): string {
  const code = new Set<string>();
  for (const { attrs } of markup.elements) {
    for (const { name, value } of attrs) {
      if (value.length > LONGEST_ATTRIBUTE || !/^(on|data-(?!.*note)|.*include)/.test(name))
        continue;
      code.add(name.startsWith('on') || /^[[{]/.test(value) ? value : JSON.stringify(value));
    }
  }
  return [...code].join('\n;');
}

function importMapIn(json = '{}'): Record<string, string> {
  try {
    const { imports = {} } = JSON.parse(json) as { imports?: Record<string, unknown> };
    const isAddress = (entry: [string, unknown]): entry is [string, string] =>
      typeof entry[1] === 'string';
    return Object.fromEntries(Object.entries(imports).filter(isAddress));
  } catch {
    return {};
  }
}
