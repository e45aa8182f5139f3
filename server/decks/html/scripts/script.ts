/** Reads a script once, and keeps what the server needs to know of it instead of its tokens. */
import { ENGINES, type EngineFacts } from '../../../../protocol/engines.js';
import { Cache, digestOf } from '../../../common/cache.js';
import { decodeText } from '../page/encoding.js';
import { namesInLibrary, namesInList, namesInScript, valuesIn, type ScriptNames } from './names.js';
import { navigationIn, type Navigation } from './navigation.js';
import { builtNotesIn, noteSignsIn, type NoteSign } from './notes.js';
import {
  contains,
  groupAt,
  isAt,
  isString,
  placesAfter,
  stringsAfter,
  tokenBatches,
  tokenize,
  type Token,
} from './tokens.js';

export interface Import {
  /** An address, or the name of a package. */
  from: string;
  /** It is an `import()`, which may never run. */
  isLazy: boolean;
}

/** What is known of a script. A long one is read in batches, and gives one of these for each. */
export interface Script {
  names: ScriptNames;
  imports: Import[];
  notes: NoteSign[];
  /** The notes that a build such as Slidev's has put in it, as HTML. */
  builtNotes: string[];
  /** The engines that it starts, or that are compiled into it. */
  engines: EngineFacts[];
  hasDriver: boolean;
  /** The options that it gives to reveal.js's Markdown plugin. */
  markdownOptions: Map<string, string>;
  /** The default separators of that plugin, if this is its code. */
  markdownDefaults: string[];
  /** Undefined for a library, which has code for much that this deck never does. */
  own: OwnScript | undefined;
}

export interface OwnScript extends Navigation {
  /** Its names and short strings, each once. */
  vocabulary: string[];
  /** The words in its strings. */
  quotedWords: string[];
  /** The classes that it adds or takes away. */
  changedClasses: string[];
  /** The Markdown that it gives to remark. */
  sourceUrls: string[];
  /** What it sets as the address of html5slides' files. */
  html5slidesPrefixes: string[];
}

/** A longer script is taken for a library, or a bundle with libraries in it. */
const OWN_SCRIPT_LENGTH = 100_000;
const LONGEST_PHRASE = 200;
/**
 * Caches what was read from script files, since the pages of a site mostly load the same ones. The
 * limit is on the total length of their sources.
 */
const files = new Cache<Script[]>(64 * 1024 * 1024);

type Language = 'javascript' | 'json';

export async function readScript(source: string, language: Language = 'javascript') {
  const scripts: Script[] = [];
  const isLibrary = source.length >= OWN_SCRIPT_LENGTH;
  const namesInCode = isLibrary ? namesInLibrary : namesInScript;
  for await (const tokens of isLibrary ? tokenBatches(source) : [[...tokenize(source)]]) {
    const [code, strings] = [codeWithoutStrings(tokens), tokens.filter(isString)];
    scripts.push({
      names: language === 'json' ? namesInList(strings.flatMap(valuesIn)) : namesInCode(tokens),
      imports: importsIn(tokens),
      notes: noteSignsIn(tokens, isLibrary),
      builtNotes: builtNotesIn(tokens),
      engines: ENGINES.filter(
        ({ code: start, bundle }) => start?.test(code) || (bundle && contains(tokens, bundle)),
      ),
      hasDriver: contains(tokens, /^deckhandDrivers$/),
      markdownOptions: markdownOptionsIn(tokens),
      markdownDefaults: strings
        .map(({ text }) => text)
        .filter((text) => text.endsWith('notes?:') || text.endsWith('---\r?\n$')),
      own: isLibrary || language === 'json' ? undefined : readOwnScript(tokens),
    });
  }
  return scripts;
}

export async function readScriptFile(bytes: Buffer, language: Language = 'javascript') {
  return files.get(`${language} ${await digestOf(bytes)}`, bytes.length, () => {
    const decoded = decodeText(bytes);
    return readScript(decoded.readable(decoded.text), language);
  });
}

export const hasNotes = (scripts: Script[], engine: EngineFacts | undefined): boolean =>
  scripts.some(({ notes }) =>
    notes.some((sign) => sign === 'certain' || sign === engine?.markdown),
  );

/** Whether one of the scripts has a name or a short string that matches. */
export const mentions = (scripts: OwnScript[], pattern: RegExp): boolean =>
  scripts.some(({ vocabulary }) => vocabulary.some((text) => pattern.test(text)));

/**
 * Joins tokens into the form that the patterns in protocol/engines.ts expect: no white space, and
 * every string empty, as in `var w3c_slidy=`.
 */
const codeWithoutStrings = (tokens: Token[]) =>
  tokens
    .map(({ kind, text }) => (kind !== 'code' ? '""' : text === 'var' ? ' var ' : text))
    .join('');

function importsIn(tokens: Token[]): Import[] {
  const lazy = placesAfter(tokens, 'import', '(', isString, /^[,)]$/).map((at) => tokens[at - 2]);
  const eager = [...stringsAfter(tokens, 'from'), ...stringsAfter(tokens, 'import')];
  return [
    ...eager.map((from) => ({ from, isLazy: false })),
    ...lazy.map((token) => ({ from: token?.text ?? '', isLazy: true })),
  ];
}

function markdownOptionsIn(tokens: Token[]): Map<string, string> {
  const options = new Map<string, string>();
  for (const from of placesAfter(tokens, /^markdown$/, ':', '{')) {
    const group = groupAt(tokens, from - 1);
    for (const at of placesAfter(group, ':')) {
      const [key, value] = [group[at - 2]?.text ?? '', group[at]];
      if (isString(value)) options.set(key, value.text);
      else if (isAt(group, at, 'true') || isAt(group, at, '!', '0')) options.set(key, 'true');
    }
  }
  return options;
}

function readOwnScript(tokens: Token[]): OwnScript {
  const short = tokens.filter(({ text }) => text.length <= LONGEST_PHRASE);
  const classChanges = [
    ...placesAfter(tokens, 'classList', '.', /^(?!contains$)/, '('),
    ...placesAfter(tokens, /^(add|remove|toggle)Class$/, '('),
  ].map((at) => groupAt(tokens, at - 1));
  const classNames = placesAfter(tokens, 'className', /^\+?=$/).map((at) => {
    const near = tokens.slice(at, at + 20);
    return near.slice(0, placesAfter(near, /^[;=>]$/)[0]);
  });
  return {
    ...navigationIn(tokens),
    vocabulary: [...new Set(short.map(({ text }) => text))],
    quotedWords: wordsInStrings(short),
    changedClasses: wordsInStrings([...classChanges, ...classNames].flat()),
    sourceUrls: placesAfter(tokens, /^sourceUrl$/, ':', isString, /^[,}]$/).map(
      (at) => tokens[at - 2]?.text ?? '',
    ),
    html5slidesPrefixes: placesAfter(tokens, 'PERMANENT_URL_PREFIX', '=').map(
      (at) => tokens[at]?.text ?? '',
    ),
  };
}

const wordsInStrings = (tokens: Token[]) => [
  ...new Set(tokens.filter(isString).flatMap(({ text }) => text.match(/[\w-]+/g) ?? [])),
];
