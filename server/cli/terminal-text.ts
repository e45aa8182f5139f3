/** Styling and measuring text for a terminal. */
import { stripVTControlCharacters } from 'node:util';
import { printable } from '../common/text.js';

export interface TerminalSize {
  columns: number;
  rows: number;
}

/** East Asian scripts and emoji, which take two columns. */
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/gu;

const inColour = () => process.stdout.isTTY && !process.env.NO_COLOR;
export const styled = (codes: string, text: string): string =>
  inColour() ? `\x1b[${codes}m${text}\x1b[0m` : text;
export const bold = (text: string): string => styled('1', text);
export const dim = (text: string): string => styled('2', text);
export const yellow = (text: string): string => styled('33', text);

export function widthOf(line: string): number {
  return [...stripVTControlCharacters(line).replace(WIDE, '..')].length;
}

/** How many rows the lines take once the terminal has wrapped them. */
export function heightOf(lines: string[], columns: number): number {
  return lines.reduce((rows, line) => rows + (Math.ceil(widthOf(line) / columns) || 1), 0);
}

/** Breaks plain text between words, or inside one that is too long for a line. */
export function wrap(text: string, columns: number): string[] {
  const lines: string[] = [];
  let line = '';
  for (const word of text.split(' ')) {
    if (line && widthOf(`${line} ${word}`) > columns) {
      lines.push(line);
      line = '';
    }
    for (const character of line ? ` ${word}` : word) {
      if (line && widthOf(line + character) > columns) {
        lines.push(line);
        line = '';
      }
      line += character;
    }
  }
  return [...lines, line];
}

export function shellWord(text: string): string {
  // PowerShell gives a bare word that starts with @ a meaning of its own.
  if (process.platform === 'win32') return /^[\w:./-]+$/.test(text) ? text : `"${text}"`;
  if (/^[\w@%+=:,./-]+$/.test(text)) return text;
  return `'${printable(text).replaceAll("'", "'\\''")}'`;
}
