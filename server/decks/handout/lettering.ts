/** Writes the handout's own text. Letters that Helvetica lacks are taken from this machine's fonts. */
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  StandardFonts,
  type PDFDocument,
  type PDFFont,
  type PDFPage,
  type PDFPageDrawTextOptions,
} from '@cantoo/pdf-lib';
import * as fontkit from 'fontkit';

const USUAL_FONTS = [
  ...['arial.ttf', 'msyh.ttc', 'malgun.ttf', 'Nirmala.ttf', 'LeelawUI.ttf', 'seguisym.ttf'].map(
    (name) => join(process.env.WINDIR ?? 'C:/Windows', 'Fonts', name),
  ),
  '/System/Library/Fonts/Supplemental/Arial Unicode.ttf',
];
const MISSING = '?';

interface Face {
  font: PDFFont;
  letters: Set<number>;
}

export class Lettering {
  private readonly faces = new Map<string, Face | undefined>();
  private readonly sought = new Set<number>();
  private readonly helvetica: Face;

  constructor(private readonly document: PDFDocument) {
    document.registerFontkit(fontkit as Parameters<PDFDocument['registerFontkit']>[0]);
    this.helvetica = faceOf(document.embedStandardFont(StandardFonts.Helvetica));
  }

  /** Finds fonts for these texts. Call it before they are measured or drawn. */
  async prepare(texts: string[]): Promise<void> {
    for (const letter of texts.join('').replace(/[\s\p{Cf}]/gu, '')) {
      const code = codeOf(letter);
      if (this.faceFor(letter) || this.sought.has(code)) continue;
      this.sought.add(code);
      for (const path of fontsFor(code)) {
        if (!this.faces.has(path)) this.faces.set(path, await this.embed(path));
        if (this.faceFor(letter)) break;
      }
    }
  }

  widthOf(text: string, size: number): number {
    return this.runsOf(text).reduce(
      (sum, run) => sum + run.font.widthOfTextAtSize(run.text, size),
      0,
    );
  }

  /** Breaks a text into lines that fit, between words where it can. */
  wrap(text: string, size: number, width: number): string[] {
    const fits = (line: string) => this.widthOf(line.trimEnd(), size) <= width;
    const lines = [''];
    for (const word of text.match(/\S+\s*/g) ?? []) {
      for (const part of fits(word) ? [word] : word) {
        const line = lines.pop() ?? '';
        lines.push(...(fits(line + part) ? [line + part] : [line, part]));
      }
    }
    return lines.map((line) => line.trim());
  }

  draw(page: PDFPage, text: string, style: PDFPageDrawTextOptions & { x: number; size: number }) {
    let { x } = style;
    const runs = this.runsOf(text);
    const isRightToLeft = /^\P{L}*[\p{sc=Arabic}\p{sc=Hebrew}]/u.test(text);
    for (const run of isRightToLeft ? runs.reverse() : runs) {
      page.drawText(run.text, { ...style, x, font: run.font });
      x += run.font.widthOfTextAtSize(run.text, style.size);
    }
  }

  private faceFor(letter: string): Face | undefined {
    const faces = [this.helvetica, ...this.faces.values()];
    return faces.find((face) => face?.letters.has(codeOf(letter)));
  }

  private runsOf(text: string): { font: PDFFont; text: string }[] {
    const runs: { font: PDFFont; text: string }[] = [];
    for (const letter of text.replace(/\s/g, ' ').replace(/[\p{Cf}\p{VS}]/gu, '')) {
      const face = this.faceFor(letter);
      const [{ font }, drawn] = face ? [face, letter] : [this.helvetica, MISSING];
      const last = runs.at(-1);
      if (last?.font === font) last.text += drawn;
      else runs.push({ font, text: drawn });
    }
    return runs;
  }

  /** Undefined for a file that is no font with outlines, such as one of coloured emoji. */
  private async embed(path: string): Promise<Face | undefined> {
    try {
      const bytes = readFileSync(path);
      const opened = fontkit.create(bytes);
      const font = 'fonts' in opened ? opened.fonts[0] : opened;
      // This throws for a font that can't be embedded, which would otherwise fail the whole file.
      font?.createSubset().encode();
      const postscriptName = 'fonts' in opened ? (font?.postscriptName ?? undefined) : undefined;
      return faceOf(await this.document.embedFont(bytes, { subset: true, postscriptName }));
    } catch {
      return undefined;
    }
  }
}

const codeOf = (letter: string) => letter.codePointAt(0) ?? 0;
const faceOf = (font: PDFFont): Face => ({ font, letters: new Set(font.getCharacterSet()) });

function fontsFor(code: number): string[] {
  try {
    const query = ['--format=%{file}', `sans-serif:color=false:charset=${code.toString(16)}`];
    return [execFileSync('fc-match', query, { encoding: 'utf8', timeout: 3_000 })];
  } catch {
    return USUAL_FONTS.filter((path) => existsSync(path));
  }
}
