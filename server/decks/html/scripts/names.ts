/** The files that a script or a list names, as far as that can be told without running it. */
import { contains, isAt, isString, nestingOf, placesAfter, type Token } from './tokens.js';

/** A name with a part that a script works out, such as `slides/${n}.md`. */
export interface NamePattern {
  prefix: string;
  suffix: string;
}

export interface ScriptNames {
  /** Strings that look like a file's name. */
  files: string[];
  patterns: NamePattern[];
  /** Other short strings, which may be a folder or the missing part of a name. */
  words: string[];
}

const WEB_TYPES =
  'm?js|css|json|html?|md|markdown|txt|csv|ya?ml|xml|wasm|svg|png|jpe?g|gif|webp|avif|mp[34]|webm|ogg|wav|vtt|pdf|woff2?|[ot]tf|glb|gltf';
const WEB_FILE = new RegExp(`\\.(${WEB_TYPES})$`, 'i');
const FILE_NAME = /^([^"`\n<>{}]{1,300}?\.[a-z]\w{1,7})(?:[?#]\S*)?$/i;
const WORD = /^[\p{L}\p{N}_./, -]{1,200}$/u;
const NAME_END = new RegExp(`^[\\w./-]{0,200}\\.(?:${WEB_TYPES})(?=$|["'?#)])`);
const ADDRESS_IN_MARKUP =
  /(?:\w=|\burl\(|="\w+\()(["'])([^"'\n]{1,600})\1|\burl\(([^"'()\s]{1,600})\)/g;
const COMMENT_IN_MARKUP = /<!--[^]*?(-->|$)|(?<![\w/*"'])\/\*[^]*?(\*\/|$)/g;
/** How many tokens before a name's ending are searched for its beginning. */
const LONGEST_SUM = 60;
const STARTS_EXPRESSION = /^([,:?;]|\+?=|=>|&&|\|\||\?\?|return)$/;

/** A string itself and, if it is a piece of HTML or CSS, the values of its attributes and `url()`s. */
export function valuesIn(token: Token): string[] {
  if (!isString(token)) return [];
  const whole = token.kind === 'string' ? [token.text] : [];
  if (!/=["']|url\(/.test(token.text)) return whole;
  const inner = token.text.replace(COMMENT_IN_MARKUP, '').matchAll(ADDRESS_IN_MARKUP);
  return Array.from(inner, ([, , quoted, bare]) => quoted ?? bare ?? '');
}

const fileNames = (values: string[]) => values.flatMap((value) => FILE_NAME.exec(value)?.[1] ?? []);

export function namesInScript(tokens: Token[]): ScriptNames {
  const values = [...new Set(tokens.flatMap(valuesIn))];
  const anyMarkdown = takesAnyMarkdown(tokens) ? [{ prefix: '', suffix: '.md' }] : [];
  return {
    files: fileNames(values),
    patterns: [...patternsIn(tokens), ...anyMarkdown],
    words: values.filter((value) => WORD.test(value)).flatMap((word) => word.split(/, */)),
  };
}

/**
 * A library has too many strings to treat each as a possible name, and a bundle keeps the paths of
 * its modules' sources. So only names of files that a browser can load are taken from it.
 */
export function namesInLibrary(tokens: Token[]): ScriptNames {
  const isLoadable = (name: string) => WEB_FILE.test(name) && !/^\.\.\/.*\.js(on)?$/.test(name);
  return {
    files: fileNames(tokens.filter(isString).flatMap(valuesIn)).filter(isLoadable),
    patterns: patternsIn(tokens).filter(({ prefix }) => /^(\.?\/)?\w.*\//.test(prefix)),
    words: [],
  };
}

/** The values of a JSON or YAML file, or its lines. */
export function namesInList(values: string[]): ScriptNames {
  const short = [...new Set(values.filter(({ length }) => length <= 300))];
  return {
    files: fileNames(short).filter((name) => WEB_FILE.test(name)),
    patterns: [],
    words: short,
  };
}

/** For YAML or plain lines, without their comments. */
export function valuesInLines(list: string): string[] {
  return list.split('\n').flatMap((line) => {
    const value = line
      .slice(0, 2000)
      .replace(/(^|\s)(#|\/\/).*/s, '')
      .replace(/^\s*(?:[-*] +)?(?:[\w-]+: +)?/, '')
      .trim();
    const isList = /^[[{]/.test(value);
    const items = isList ? value.split(/[[\]{},]|: /) : [value];
    return items.map((item) => item.trim().replace(/^(["'])(.*)\1,?$/, '$2')).filter(Boolean);
  });
}

export const joinNames = (all: ScriptNames[]): ScriptNames => ({
  files: [...new Set(all.flatMap(({ files }) => files))],
  patterns: all.flatMap(({ patterns }) => patterns),
  words: [...new Set(all.flatMap(({ words }) => words))],
});

/** Whether the script tells its engine to load a Markdown file whose name it computes. */
function takesAnyMarkdown(tokens: Token[]): boolean {
  const isWorkedOut = (at: number) =>
    isAt(tokens, at, /^[,}]$/) ||
    (isAt(tokens, at, ':') && !isAt(tokens, at + 1, isString, /^[,}]$/));
  return (
    placesAfter(tokens, 'sourceUrl').some(isWorkedOut) ||
    contains(tokens, /^data-markdown$/, ',') ||
    contains(tokens, 'dataset', '.', 'markdown', '=') ||
    contains(tokens, /\bdata-markdown=["']$/, '+')
  );
}

function patternsIn(tokens: Token[]): NamePattern[] {
  const patterns = new Map<string, NamePattern>();
  tokens.forEach((token, at) => {
    const suffix = isString(token) && NAME_END.exec(token.text)?.[0];
    if (!suffix) return;
    for (const prefix of prefixesOf(tokens, at, suffix)) {
      patterns.set(`${prefix}*${suffix}`, { prefix: prefix.replace(/^\.\//, ''), suffix });
    }
  });
  return [...patterns.values()];
}

/**
 * Lists the possible beginnings of the computed name that ends at the token `end`. The list is
 * empty if that token is the whole name.
 */
function prefixesOf(tokens: Token[], end: number, suffix: string): string[] {
  const isBareEnding = /^\.\w+$/.test(suffix) && isAt(tokens, end - 1, /^[,:=]$/);
  const joined = joinedBefore(tokens.slice(Math.max(0, end - LONGEST_SUM), end));
  if (!joined) return isBareEnding ? [''] : [];
  const literals: string[] = [];
  for (const token of joined.toReversed()) {
    if (!isString(token)) continue;
    // In a piece of HTML or CSS, the name begins after a quote or a bracket.
    const literal = /[^"'(<>=\n]*$/.exec(token.text.slice(-300))?.[0] ?? '';
    const isFirst = literal !== token.text || token === joined[0];
    const isInformative = literal !== '' && literal !== '/';
    if (isFirst && isInformative) return [literal];
    if (isFirst) break;
    if (isInformative) literals.push(literal);
  }
  return ['', ...literals];
}

/**
 * If these tokens end in the middle of a `+` expression or a `concat` call, returns that expression
 * so far, without anything that is inside brackets.
 */
function joinedBefore(tokens: Token[]): Token[] | undefined {
  const outer: Token[] = [];
  let [depth, concatAt] = [0, -1];
  for (let at = tokens.length - 1; at >= 0; at--) {
    const token = tokens[at] as Token;
    depth -= nestingOf(token);
    if (depth < 0 && concatAt < 0 && isAt(tokens, at - 1, 'concat', '(')) {
      [depth, concatAt] = [0, outer.length];
    } else if (depth < 0) break;
    else if (depth === 0) outer.push(token);
  }
  const isSum = isAt(tokens, tokens.length - 1, '+');
  if (!isSum && concatAt < 0) return undefined;
  const start = outer.findIndex(
    ({ kind, text }, index) => index >= concatAt && kind === 'code' && STARTS_EXPRESSION.test(text),
  );
  return outer.slice(0, start < 0 ? undefined : start).reverse();
}
