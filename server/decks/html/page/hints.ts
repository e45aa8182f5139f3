/** What a page says about where its files are, besides the addresses in its markup. */
import type { Decoded } from './encoding.js';
import { attribute, type Element, type Markup } from './html.js';
import { isJavaScript, withoutJsComments } from './references.js';
import { joinNames, namesInList, namesInScript, type ScriptNames } from './script-names.js';

export interface Hints {
  /** Its `<base>`, as written. */
  base: string | undefined;
  /** Where it sends the browser, if that is all it does. */
  redirect: string | undefined;
  importMap: Record<string, string>;
  /** The packages that its inline modules import by name. */
  packageImports: string[];
  /** A tool made it from a source, so the Markdown near it is that source. */
  isGenerated: boolean;
  /** In its inline scripts, and in attributes that only a script reads. */
  names: ScriptNames;
}

const GENERATORS = /pandoc|quarto|asciidoc|org.?mode|nbconvert|marp/i;
const LONGEST_ATTRIBUTE = 2000;
/** A page with more is no mere signpost. */
const MOST_ELEMENTS_IN_REDIRECT = 40;

export function readHints(markup: Markup, source: Decoded): Hints {
  const scripts = markup.named('script');
  const textOf = (script: Element) => source.readable(markup.sourceInside(script));
  const ofType = (type: RegExp) =>
    scripts.filter((script) => type.test(attribute(script, 'type') ?? '')).map(textOf);
  const code = scripts.filter(isJavaScript).map(textOf);
  const metas = (name: string, value: string) =>
    markup
      .named('meta')
      .filter((meta) => attribute(meta, name)?.toLowerCase() === value)
      .map((meta) => source.readable(attribute(meta, 'content') ?? ''));
  const isSmall = markup.elements.length <= MOST_ELEMENTS_IN_REDIRECT;
  const onLoad = markup.named('body').flatMap((body) => attribute(body, 'onload') ?? []);
  return {
    base: markup.named('base').flatMap((tag) => attribute(tag, 'href') ?? [])[0],
    redirect: isSmall ? redirectIn(metas('http-equiv', 'refresh'), code.concat(onLoad)) : undefined,
    importMap: importMapIn(ofType(/^importmap$/)[0]),
    packageImports: ofType(/^module$/).flatMap(packageImportsIn),
    isGenerated: metas('name', 'generator').some((name) => GENERATORS.test(name)),
    names: joinNames([
      ...code.map(namesInScript),
      ...ofType(/json|yaml/).map(namesInList),
      namesInAttributes(markup, source),
    ]),
  };
}

function namesInAttributes(markup: Markup, source: Decoded): ScriptNames {
  const code = new Set<string>();
  for (const { attrs } of markup.elements) {
    for (const { name, value } of attrs) {
      if (value.length > LONGEST_ATTRIBUTE || !/^(on|data-(?!.*note)|.*include)/.test(name))
        continue;
      code.add(name.startsWith('on') || /^[[{]/.test(value) ? value : `"${value}"`);
    }
  }
  return namesInScript(source.readable([...code].join(';\n')));
}

const REFRESH = /^\s*[0-5](?:\.\d*)?\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i;
const GOES_TO =
  /\blocation(?:(?:\.href)?\s*=|\.(?:replace|assign)\()\s*(["'`])([^"'`$]+)(?:\$\{[^`]*)?\1(?!\s*\+(?!\s*(?:window\.)?location\.))/;
const IS_CONDITIONAL = /\b(if|switch|function\s+\w+|const|let|var)\b|key|click|touch|wheel|\?|&&/i;

function redirectIn(refreshes: string[], scripts: string[]): string | undefined {
  const byScript = scripts
    .filter(({ length }) => length < 1000)
    .map(withoutJsComments)
    .filter((code) => !IS_CONDITIONAL.test(code.replace(GOES_TO, '')))
    .map((code) => GOES_TO.exec(code)?.[2]);
  return [...refreshes.map((content) => REFRESH.exec(content)?.[1]), ...byScript].find(Boolean);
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

export const packageImportsIn = (code: string): string[] =>
  [...code.matchAll(/\b(?:from|import\s*\(?)\s*["']([\w@][\w@./-]*)["']/g)].flatMap(
    ([, name]) => name ?? [],
  );
