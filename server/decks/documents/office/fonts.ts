/** Tells which of a deck's fonts this machine lacks. */
import { execFile } from 'node:child_process';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { familiesInFolders } from './font-files.js';
import { findLibreOffice } from './libreoffice.js';
import type { OfficeSlide } from './types.js';

/** Free fonts with the same widths, which LibreOffice uses by itself. No text moves with these. */
export const STAND_INS: Record<string, string[]> = {
  calibri: ['Carlito'],
  cambria: ['Caladea'],
  arial: ['Liberation Sans', 'Arimo'],
  helvetica: ['Liberation Sans', 'Arimo', 'Arial'],
  'arial narrow': ['Liberation Sans Narrow'],
  'times new roman': ['Liberation Serif', 'Tinos'],
  times: ['Liberation Serif', 'Tinos', 'Times New Roman'],
  'courier new': ['Liberation Mono', 'Cousine'],
  courier: ['Liberation Mono', 'Cousine', 'Courier New'],
};
/** LibreOffice draws these with a font of its own. */
const SYMBOL_FONTS = /^(symbol|wingdings|webdings|opensymbol|starsymbol)/i;

const comparable = (name: string) => name.toLowerCase().replace(/[\s-]/g, '');

export async function missingFonts(slides: OfficeSlide[]): Promise<string[]> {
  const installed = new Set((await installedFamilies()).map(comparable));
  if (installed.size === 0) return [];
  const isAvailable = (font: string) =>
    SYMBOL_FONTS.test(font) ||
    [font, ...(STAND_INS[font.toLowerCase()] ?? [])].some((name) =>
      installed.has(comparable(name)),
    );
  return [...new Set(slides.flatMap(({ fonts }) => fonts))]
    .filter((font) => !isAvailable(font))
    .sort();
}

/** Empty if they can't be found out. */
async function installedFamilies(): Promise<string[]> {
  // On macOS and Windows, LibreOffice doesn't use fontconfig, and brings some fonts of its own.
  const program = dirname(findLibreOffice() ?? '');
  if (process.platform === 'darwin') {
    const folders = ['/System/Library', '/Library', join(homedir(), 'Library')];
    return familiesInFolders([
      ...folders.map((it) => join(it, 'Fonts')),
      join(program, '../Resources/fonts'),
    ]);
  }
  if (process.platform === 'win32') {
    const { WINDIR = 'C:/Windows', LOCALAPPDATA = '' } = process.env;
    return familiesInFolders([
      join(WINDIR, 'Fonts'),
      join(LOCALAPPDATA, 'Microsoft/Windows/Fonts'),
      join(program, '../share/fonts'),
    ]);
  }
  const options = { timeout: 10_000, maxBuffer: 16 * 1024 * 1024 };
  return promisify(execFile)('fc-list', ['--format=%{family},%{fullname}\\n'], options).then(
    ({ stdout }) => stdout.split(/[,\n]/).filter(Boolean),
    () => [],
  );
}
