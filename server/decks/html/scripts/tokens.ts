/** Splits JavaScript, JSX or JSON into tokens, so that a comment or a regular expression is never taken for a string. */
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { Parser, tokTypes, type Token as AcornToken } from 'acorn';
import jsx from 'acorn-jsx';

export interface Token {
  /** A string's value, or the source of any other token. */
  text: string;
  /** A `tail` is the part of a template that follows a `${…}`. `prose` is the text in JSX. */
  kind: 'code' | 'string' | 'tail' | 'prose';
}

const JsxParser = Parser.extend(jsx());
/** A file with more errors than this is no script at all, and the rest of it is not read. */
const MOST_ERRORS = 2000;
/** After an error, at most this much of the line is skipped, as minified code is all one line. */
const LONGEST_LINE = 500;
const BATCH_LENGTH = 30_000;

const code = (text: string): Token => ({ text, kind: 'code' });

export const isString = (token: Token | undefined): token is Token & { kind: 'string' | 'tail' } =>
  token?.kind === 'string' || token?.kind === 'tail';

/**
 * A template comes out as the sum that it stands for, `'a' + ( x ) + 'b'`, and the text that is given
 * to `JSON.parse` as its own tokens. Readers then have one form to deal with.
 */
export function* tokenize(source: string): Generator<Token> {
  const braces: ('block' | 'template')[] = [];
  let [isTail, previous, beforePrevious] = [false, '', ''];
  for (const { type, value = '', text } of acornTokens(source)) {
    if (type === tokTypes.string || type === tokTypes.template) {
      const isJson = beforePrevious === 'parse' && previous === '(' && /^[[{]/.test(value);
      if (isJson) yield* tokenize(value);
      else yield { text: value, kind: isTail ? 'tail' : 'string' };
    } else if (type === tokTypes.dollarBraceL) {
      braces.push('template');
      yield* [code('+'), code('(')];
    } else if (type === tokTypes.braceR && braces.pop() === 'template') {
      yield* [code(')'), code('+')];
      isTail = true;
      continue;
    } else if (type === tokTypes.backQuote) continue;
    else {
      if (type === tokTypes.braceL) braces.push('block');
      yield { text, kind: type.label === 'jsxText' ? 'prose' : 'code' };
    }
    isTail = false;
    beforePrevious = previous;
    previous = text;
  }
}

/**
 * Goes on after an error, since a script may be TypeScript or only half written. The rest of that
 * line is left out, because a stray quote makes its comments look like strings.
 */
function* acornTokens(source: string) {
  let trustedFrom = 0;
  const distrustLineAt = (at: number) => {
    const length = source.slice(at, at + LONGEST_LINE).indexOf('\n');
    const isLastLine = source.length - at < LONGEST_LINE;
    trustedFrom = length >= 0 ? at + length : isLastLine ? source.length : at;
  };
  for (let [from, errors] = [0, 0]; from < source.length && errors < MOST_ERRORS; errors++) {
    const rest = source.slice(from);
    let last: AcornToken | undefined;
    try {
      for (const token of JsxParser.tokenizer(rest, { ecmaVersion: 'latest' })) {
        const { type, start, end, value } = token as AcornToken & { value?: string };
        // A name right after a string means that the string ended too early, as in 'it's'.
        const isTouching = last?.type === tokTypes.string && last.end === start;
        if (isTouching && type === tokTypes.name) distrustLineAt(from + start);
        last = token;
        if (from + start >= trustedFrom) yield { type, value, text: rest.slice(start, end) };
      }
      return;
    } catch (error) {
      const { pos = 0, message } = error as SyntaxError & { pos?: number };
      if (message.startsWith('Unterminated comment')) return;
      distrustLineAt(from + pos);
      // The error may be at the slash that starts a comment. Skipping that slash would turn the
      // comment into code.
      const isAtComment = pos > 0 && /^\/[/*]/.test(rest.slice(pos, pos + 2));
      from += Math.max(pos + Number(!isAtComment), last?.end ?? 0);
    }
  }
}

/** A long script comes in batches, cut between statements if possible, so that a talk goes on meanwhile. */
export async function* tokenBatches(source: string): AsyncGenerator<Token[]> {
  let [batch, length] = [[] as Token[], 0];
  for (const token of tokenize(source)) {
    batch.push(token);
    length += token.text.length;
    if (length < (token.text === ';' ? BATCH_LENGTH : 2 * BATCH_LENGTH)) continue;
    yield batch;
    [batch, length] = [[], 0];
    await letOthersRun();
  }
  yield batch;
}

/**
 * What a token must be. A string matches only code with exactly that text. A regular expression
 * also matches a string token, because an object's key may be quoted.
 */
type Expected = string | RegExp | ((token: Token) => boolean);

function fits(token: Token | undefined, expected: Expected): boolean {
  if (!token) return false;
  if (typeof expected === 'string') return token.text === expected && token.kind === 'code';
  return typeof expected === 'function' ? expected(token) : expected.test(token.text);
}

export const isAt = (tokens: Token[], at: number, ...sequence: Expected[]): boolean =>
  sequence.every((expected, index) => fits(tokens[at + index], expected));

const indexes = new WeakMap<Token[], Map<string, number[]>>();

/**
 * Maps each token's text to the places where it occurs. This is cached, because many sequences are
 * looked for in one batch, and a batch has few different texts.
 */
function indexOf(tokens: Token[]): Map<string, number[]> {
  const known = indexes.get(tokens);
  if (known) return known;
  const index = new Map<string, number[]>();
  tokens.forEach(({ text }, at) => index.get(text)?.push(at) ?? index.set(text, [at]));
  indexes.set(tokens, index);
  return index;
}

/** Returns the index of the token that follows each occurrence of the sequence. */
export function placesAfter(
  tokens: Token[],
  first: string | RegExp,
  ...rest: Expected[]
): number[] {
  const index = indexOf(tokens);
  const texts =
    typeof first === 'string' ? [first] : [...index.keys()].filter((text) => first.test(text));
  return texts
    .flatMap((text) => index.get(text) ?? [])
    .filter((at) => fits(tokens[at], first) && isAt(tokens, at + 1, ...rest))
    .map((at) => at + 1 + rest.length)
    .sort((a, b) => a - b);
}

export const contains = (tokens: Token[], first: string | RegExp, ...rest: Expected[]): boolean =>
  placesAfter(tokens, first, ...rest).length > 0;

/** Returns the string that follows each occurrence of the sequence. */
export const stringsAfter = (
  tokens: Token[],
  first: string | RegExp,
  ...rest: Expected[]
): string[] =>
  placesAfter(tokens, first, ...rest, isString).map((at) => tokens[at - 1]?.text ?? '');

const NESTING = new Map(Object.entries({ '(': 1, '[': 1, '{': 1, ')': -1, ']': -1, '}': -1 }));

/** 1 for a bracket that opens, -1 for one that closes, and otherwise 0. */
export const nestingOf = ({ kind, text }: Token): number =>
  kind === 'code' ? (NESTING.get(text) ?? 0) : 0;

const LONGEST_GROUP = 5000;

/** The tokens from the bracket at `from` to its partner. */
export function groupAt(tokens: Token[], from: number): Token[] {
  let [end, depth] = [from, 0];
  for (let token; end - from < LONGEST_GROUP && (token = tokens[end++]);) {
    depth += nestingOf(token);
    if (depth <= 0) break;
  }
  return tokens.slice(from, end);
}
