/** Splits a PDF content stream into its operations. The stream is given as Latin-1 text. */

export interface Operation {
  operator: string;
  /** As they are written. The brackets of arrays and dictionaries are tokens of their own. */
  operands: string[];
  /** The whole operation as it is written. */
  source: string;
}

const TOKEN = /%[^\r\n]*|<<|>>|<[^<>]*>|[[\](]|\/?[^\0\t\n\f\r ()<>[\]{}/%]+|\//g;
const IS_OPERAND = /^[-+.\d/<>[\](]|^(true|false|null)$/;
/**
 * The end of an inline image. Its data may hold "EI" too, but is unlikely to be followed by text.
 */
const IMAGE_END = /EI(?=\s[\s -~]{8}|[\s -~]*$)/g;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };

export function* operationsOf(content: string): Generator<Operation> {
  const tokens = new RegExp(TOKEN);
  let operands: string[] = [];
  for (let match; (match = tokens.exec(content));) {
    const { index: start, 0: token } = match;
    if (token.startsWith('%')) continue;
    if (token === '(') tokens.lastIndex = endOfString(content, start);
    if (token === 'BI') tokens.lastIndex = endOfImage(content, start);
    const written = content.slice(start, tokens.lastIndex);
    if (IS_OPERAND.test(token)) operands.push(written);
    else {
      yield { operator: token, operands, source: [...operands, written].join(' ') };
      operands = [];
    }
  }
}

function endOfString(content: string, start: number): number {
  for (let at = start, depth = 0; at < content.length; at++) {
    if (content[at] === '\\') at++;
    else if (content[at] === '(') depth++;
    else if (content[at] === ')' && --depth === 0) return at + 1;
  }
  return content.length;
}

function endOfImage(content: string, start: number): number {
  IMAGE_END.lastIndex = start;
  return IMAGE_END.test(content) ? IMAGE_END.lastIndex : content.length;
}

export const isString = (token: string) => /^(\(|<(?!<))/.test(token);

/** The bytes of a string token. */
export function bytesOf(token: string): Buffer {
  const inner = token.slice(1, -1);
  if (token.startsWith('<')) return Buffer.from(`${inner.replace(/\s/g, '')}0`, 'hex');
  const unescape = (_: string, escaped: string) => {
    if (/^[0-7]/.test(escaped)) return String.fromCharCode(parseInt(escaped, 8));
    return /^[\r\n]/.test(escaped) ? '' : (ESCAPES[escaped] ?? escaped);
  };
  return Buffer.from(inner.replace(/\\([0-7]{1,3}|\r\n|.)/gs, unescape), 'latin1');
}
