/**
 * For fonts that a file doesn't embed, PDFium has stand-ins with only the Latin-1 letters, and leaves
 * any other text out. This lends it fonts from the machine.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bytesAt, callback, pdfium, readCString, struct } from './library.js';

/** How to find a font: by its file on Windows and macOS, and elsewhere by a fontconfig pattern. */
interface Wanted {
  windows: string;
  mac: string;
  pattern: string;
}

/** By Windows character set, which is how PDFium asks. */
const EAST_ASIAN: Record<number, Wanted> = {
  128: { windows: 'msgothic.ttc', mac: 'ヒラギノ角ゴシック W3.ttc', pattern: 'sans-serif:lang=ja' },
  129: { windows: 'malgun.ttf', mac: 'AppleSDGothicNeo.ttc', pattern: 'sans-serif:lang=ko' },
  134: { windows: 'msyh.ttc', mac: 'Hiragino Sans GB.ttc', pattern: 'sans-serif:lang=zh-cn' },
  136: { windows: 'msjh.ttc', mac: 'STHeiti Light.ttc', pattern: 'sans-serif:lang=zh-tw' },
};
const SYMBOL_CHARSET = 2;
const PITCH = { fixed: 0x01, roman: 0x10 };
const LEAST_BOLD_WEIGHT = 600;

const pathByPattern = new Map<string, string | undefined>();
/** A font's handle is its place in this list, from 1. */
const lent: string[] = [];
const charsets = new Map<number, number>();
let neededLetters = '';

/** Fonts that PDFium loads from now on must have these letters. Returns whether that is a change. */
export function requireLetters(letters: string): boolean {
  const isChange = letters !== neededLetters;
  neededLetters = letters;
  return isChange;
}

function alphabeticFont(face: string, weight: number, italic: number, pitch: number): Wanted {
  const [family, file] =
    pitch & PITCH.fixed || /courier/i.test(face)
      ? ['Courier New', 'cour']
      : pitch & PITCH.roman || /times/i.test(face)
        ? ['Times New Roman', 'times']
        : ['Arial', 'arial'];
  const isBold = weight >= LEAST_BOLD_WEIGHT || /bold/i.test(face);
  const isItalic = !!italic || /italic|oblique/i.test(face);
  const styles = [...(isBold ? ['Bold'] : []), ...(isItalic ? ['Italic'] : [])];
  const codes = [...neededLetters].map((letter) => letter.charCodeAt(0).toString(16));
  return {
    windows: `${file}${isBold ? (isItalic ? 'bi' : 'bd') : isItalic ? 'i' : ''}.ttf`,
    mac: `Supplemental/${[family, ...styles].join(' ')}.ttf`,
    pattern: [family, ...styles, `charset=41-5a ${codes.join(' ')}`].join(':').toLowerCase(),
  };
}

function findFont({ windows, mac, pattern }: Wanted): string | undefined {
  const usual = [
    join(process.env.WINDIR ?? 'C:/Windows', 'Fonts', windows),
    join('/System/Library/Fonts', mac),
  ].find(existsSync);
  try {
    const query = ['--format=%{file}', pattern];
    return usual ?? execFileSync('fc-match', query, { encoding: 'utf8', timeout: 3_000 });
  } catch {
    return undefined;
  }
}

/** Returns a font's handle, or 0 to have PDFium use its own stand-in. */
function mapFont(
  ...[, weight = 0, italic = 0, charset = 0, pitch = 0, face = 0]: number[]
): number {
  const isAlphabetic = neededLetters && charset !== SYMBOL_CHARSET;
  const wanted =
    EAST_ASIAN[charset] ??
    (isAlphabetic && alphabeticFont(readCString(face), weight, italic, pitch));
  if (!wanted) return 0;
  if (!pathByPattern.has(wanted.pattern)) pathByPattern.set(wanted.pattern, findFont(wanted));
  const path = pathByPattern.get(wanted.pattern);
  if (!path) return 0;
  if (!lent.includes(path)) lent.push(path);
  charsets.set(lent.indexOf(path) + 1, charset);
  return lent.indexOf(path) + 1;
}

function fontData(_self: number, font: number, table: number, buffer: number, room: number) {
  const path = lent[font - 1];
  // Only the whole file is given, so a collection's first font is used.
  if (!path || table !== 0) return 0;
  return buffer ? readFileSync(path).copy(bytesAt(buffer, room)) : statSync(path).size;
}

function faceName(_self: number, font: number, buffer: number, room: number): number {
  const name = Buffer.from(`system-${font}\0`);
  if (room >= name.length) name.copy(bytesAt(buffer, room));
  return name.length;
}

export function lendSystemFonts(): void {
  const methods = {
    version: 1,
    Release: 0,
    EnumFonts: 0,
    MapFont: callback(7, mapFont),
    GetFont: 0,
    GetFontData: callback(5, fontData),
    GetFaceName: callback(4, faceName),
    GetFontCharset: callback(2, (_self, font) => charsets.get(font) ?? 0),
    DeleteFont: 0,
  };
  pdfium.FPDF_SetSystemFontInfo(struct(Object.values(methods)));
}
