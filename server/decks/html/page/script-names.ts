/** The files that a script or a list names, as far as that can be told without running it. */
import { withoutJsComments } from './references.js';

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

/** A script longer than this is taken for a library, or a bundle with libraries in it. */
const OWN_SCRIPT_LENGTH = 100_000;
const MOST_NAMES = 5000;

const WEB_TYPES =
  'm?js|css|json|html?|md|markdown|txt|csv|ya?ml|xml|wasm|svg|png|jpe?g|gif|webp|avif|mp[34]|webm|ogg|wav|vtt|pdf|woff2?|[ot]tf|glb|gltf';
const IS_WEB_FILE = new RegExp(`\\.(${WEB_TYPES})$`, 'i');
const FILE_NAME = /["'`]([^"'`\n<>{}]{1,300}\.[a-z]\w{1,7})(?:[?#][^"'`\s]{0,300})?["'`]/gi;
const WORD = /["'`]([\p{L}\p{N}_./, -]{1,200})(?=["'`])/gu;
const NAME_END = new RegExp(`\\.(?:${WEB_TYPES})(?=["'\`?#])`, 'g');
const TAKES_ANY_MARKDOWN =
  /\bsourceUrl\s*(?:[,}]|:\s*[^'"\s])|["']data-markdown["']\s*,|dataset\.markdown\s*=|\bdata-markdown=\\?["'](?:\$\{|["']\s*\+)/;

function captured(text: string, pattern: RegExp): string[] {
  const found = new Set<string>();
  for (const [, capture = ''] of text.matchAll(pattern)) {
    if (found.add(capture).size >= MOST_NAMES) break;
  }
  return [...found];
}

export function namesInScript(script: string): ScriptNames {
  if (script.length >= OWN_SCRIPT_LENGTH) {
    // Bundles keep the paths of their modules' sources, which no browser asks for.
    const isLoadable = (name: string) =>
      IS_WEB_FILE.test(name) && !/^\.\.\/.*\.js(on)?$/.test(name);
    return {
      files: captured(script, FILE_NAME).filter(isLoadable),
      patterns: patternsIn(script).filter(({ prefix }) => /^(\.?\/)?\w.*\//.test(prefix)),
      words: [],
    };
  }
  const code = withoutJsComments(script);
  const anyMarkdown = TAKES_ANY_MARKDOWN.test(code) ? [{ prefix: '', suffix: '.md' }] : [];
  return {
    files: captured(code, FILE_NAME),
    patterns: [...patternsIn(code), ...anyMarkdown],
    words: captured(code, WORD).flatMap((word) => word.split(/, */)),
  };
}

function patternsIn(code: string): NamePattern[] {
  const patterns = new Map<string, NamePattern>();
  let looked = 0;
  for (const { 0: extension, index } of code.matchAll(NAME_END)) {
    if (++looked > MOST_NAMES) break;
    const before = code.slice(Math.max(0, index - 200), index);
    const statement = before.slice(Math.max(before.lastIndexOf(';'), 0));
    const stem = /[\w./-]*$/.exec(statement)?.[0] ?? '';
    for (const prefix of prefixesIn(statement.slice(0, statement.length - stem.length), stem)) {
      const suffix = stem + extension;
      patterns.set(`${prefix}*${suffix}`, { prefix: prefix.replace(/^\.\//, ''), suffix });
    }
  }
  return [...patterns.values()];
}

/** What a name may begin with, given the code before its last literal part. None if it is whole. */
function prefixesIn(code: string, stem: string): string[] {
  if (code.endsWith('}')) return [/[`"']([^`"'$\n]*)\$\{[^`]*$/.exec(code)?.[1] ?? ''];
  const isConcat = /\.concat\([^()]*(\([^()]*\)[^()]*)*,\s*["'`]$/.test(code);
  if (isConcat) return [/["'`]([^"'`]*)["'`]\.concat\((?!.*["'`]\.concat\()/.exec(code)?.[1] ?? ''];
  if (stem === '' && /[,:=]\s*["'`]$/.test(code)) return [''];
  if (!/\+\s*["'`]$/.test(code)) return [];
  const sum = lastExpression(code).replace(/^\s*return\b/, '');
  const literals = captured(sum, /["'`]([\p{L}\p{N}_./ -]+)["'`]\s*\+/gu).filter(
    (text) => text !== '/',
  );
  const startsWithLiteral = /^\s*["'`]/.test(sum) && literals.length > 0;
  return startsWithLiteral ? literals.slice(0, 1) : ['', ...literals];
}

function lastExpression(code: string): string {
  let depth = 0;
  for (let at = code.length - 1; at >= 0; at--) {
    const sign = code.charAt(at);
    if (')]'.includes(sign)) depth++;
    else if ('(['.includes(sign) ? depth-- === 0 : depth === 0 && ',=>:?{'.includes(sign)) {
      return code.slice(at + 1);
    }
  }
  return code;
}

/** For JSON, YAML or plain lines. */
export function namesInList(list: string): ScriptNames {
  const text = list.replaceAll('\\/', '/');
  const lines = captured(text, /^[ \t]*(?:[-*] +)?(?:[\w-]+: +)?([^\s"'`{}[\]][^\n"'`]{0,200})$/gm);
  const values = [...captured(text, FILE_NAME), ...lines.map((line) => line.trim())];
  return {
    files: values.filter((value) => IS_WEB_FILE.test(value)),
    patterns: [],
    words: [...captured(text, WORD), ...values],
  };
}

export const joinNames = (all: ScriptNames[]): ScriptNames => ({
  files: [...new Set(all.flatMap(({ files }) => files))],
  patterns: all.flatMap(({ patterns }) => patterns),
  words: [...new Set(all.flatMap(({ words }) => words))],
});
