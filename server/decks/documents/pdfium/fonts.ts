/**
 * PDFium carries stand-ins for Latin fonts that a file doesn't embed, but none for Chinese, Japanese
 * or Korean, whose text would be left out. This lends it one from the machine.
 */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { bytesAt, callback, pdfium, struct } from './library.js';

/** By Windows character set, which is how PDFium asks. */
const SCRIPTS: Record<number, { language: string; windows: string; mac: string }> = {
  128: { language: 'ja', windows: 'msgothic.ttc', mac: 'ヒラギノ角ゴシック W3.ttc' },
  129: { language: 'ko', windows: 'malgun.ttf', mac: 'AppleSDGothicNeo.ttc' },
  134: { language: 'zh-cn', windows: 'msyh.ttc', mac: 'Hiragino Sans GB.ttc' },
  136: { language: 'zh-tw', windows: 'msjh.ttc', mac: 'STHeiti Light.ttc' },
};

const found = new Map<number, string | undefined>();

function findFont(charset: number): string | undefined {
  const script = SCRIPTS[charset];
  if (!script) return undefined;
  const usual = [
    join(process.env.WINDIR ?? 'C:/Windows', 'Fonts', script.windows),
    join('/System/Library/Fonts', script.mac),
  ].find(existsSync);
  try {
    const query = ['--format=%{file}', `sans-serif:lang=${script.language}`];
    return usual ?? execFileSync('fc-match', query, { encoding: 'utf8', timeout: 3_000 });
  } catch {
    return undefined;
  }
}

/** A font's handle is its character set. */
function mapFont(_self: number, _weight: number, _italic: number, charset: number): number {
  if (!found.has(charset)) found.set(charset, findFont(charset));
  return found.get(charset) ? charset : 0;
}

function fontData(_self: number, font: number, table: number, buffer: number, room: number) {
  const path = found.get(font);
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
    GetFontCharset: callback(2, (_self, font) => font),
    DeleteFont: 0,
  };
  pdfium.FPDF_SetSystemFontInfo(struct(Object.values(methods)));
}
