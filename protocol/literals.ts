/** Reads an array or object out of JSON or JavaScript, without running anything. */

export interface Literal {
  value: unknown;
  /** Where each string's text lies, between its quotes, and in which top-level entry. No keys. */
  strings: { start: number; end: number; entry: number }[];
}

const quoted = (quote: string) => `${quote}[^${quote}\\\\]*(?:\\\\[^][^${quote}\\\\]*)*${quote}`;
const TOKEN = new RegExp(
  `\\s+|//.*|/\\*[^]*?\\*/|([[\\]{},])|(${[...'"\'`'].map(quoted).join('|')}|[\\w$.+-]+)(\\s*:)?`,
  'y',
);
const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '', '\n': '' };

const unescaped = (text: string) =>
  text.replace(/\\(?:u([\da-f]{4})|([^]))/gi, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );

/**
 * Reads the array or object that starts at `from`. It is undefined unless that is plain data
 * throughout, with no call, operator or variable.
 */
export function literalAt(code: string, from: number): Literal | undefined {
  const strings: Literal['strings'] = [];
  const json: string[] = [];
  let [depth, entry] = [0, 0];
  TOKEN.lastIndex = from;
  do {
    const token = TOKEN.exec(code);
    if (!token) return undefined;
    const [, mark, word, isKey] = token;
    if (mark === '[' || mark === '{') depth++;
    else if (mark && mark !== ',') {
      depth--;
      if (json[json.length - 1] === ',') json.pop();
    }
    if (mark === ',' && depth === 1) entry++;
    if (mark) json.push(mark);
    if (!word) continue;
    const isString = /^["'`]/.test(word);
    if (!depth || (word[0] === '`' && word.includes('${'))) return undefined;
    const text = isString ? unescaped(word.slice(1, -1)) : word;
    json.push(isKey ? `${JSON.stringify(text)}:` : isString ? JSON.stringify(text) : text);
    if (isString && !isKey) {
      strings.push({ start: token.index + 1, end: token.index + word.length - 1, entry });
    }
  } while (depth > 0 || !json.length);
  try {
    return { value: JSON.parse(json.join(' ')), strings };
  } catch {
    return undefined;
  }
}
