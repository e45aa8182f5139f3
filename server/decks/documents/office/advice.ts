/** Tells the speaker what an office file has that can't be shown as it was made. */
import { basename, parse } from 'node:path';
import type { Advice } from '../../../common/advice.js';
import { printable, quoted } from '../../../common/text.js';
import { listed, numbered } from '../wording.js';
import type { Conversion } from './cache.js';
import { lendsNotes } from './exported.js';
import { STAND_INS } from './fonts.js';
import type { Limitation, OfficeSlide } from './types.js';

/** `exportPdf` is the fix of presenting a PDF that PowerPoint exported. */
const LIMITATIONS: Record<Limitation, (slides: string, exportPdf: string) => Advice> = {
  motion: (slides) => ({
    what: `Motion paths on ${slides} are not shown, so those shapes stay where they start`,
    fix: 'give the shape an exit, and a copy in its new place an entrance',
  }),
  emphasis: (slides) => ({
    what: `Emphasis effects on ${slides}, such as a change of colour or size, are not shown`,
    fix: 'give an emphasised copy of the shape an entrance instead',
  }),
  trigger: (slides) => ({
    what: `Effects on ${slides} wait for a click on a shape, so they come as steps after the slide's other clicks`,
    fix: 'for another order, start them on an ordinary click',
  }),
  'partial-build': (slides) => ({
    what: `A chart or diagram on ${slides} is built part by part, but appears whole with its first part`,
    fix: 'convert it to shapes, and animate those',
  }),
  'covered-animation': (slides) => ({
    what: `An animated GIF on ${slides} stands still, since it is turned, cropped or behind another shape`,
    fix: 'bring it to the front, upright and whole',
  }),
  'plain-equation': (slides, exportPdf) => ({
    what: `Equations on ${slides} can't be drawn, and are written as plain text`,
    fix: `put each in a text box of its own and save it with PowerPoint, or ${exportPdf}`,
  }),
};

/** `exported` is the PDF beside the file at `path`, if there is one. */
export function officeAdvice(
  { slides, missingFonts }: Conversion,
  path: string,
  exported: string | undefined,
): Advice[] {
  const pdf = quoted(basename(exported ?? `${parse(path).name}.pdf`));
  const prepare = `${lendsNotes(path) ? '' : 'save it as .pptx, '}export ${pdf} beside it and choose that`;
  const exportPdf = `${exported ? `choose ${pdf}` : prepare} on the start page, for the exact pages with these notes, but no builds`;
  const slidesThat = (has: (slide: OfficeSlide) => boolean) =>
    slides.filter(has).map(({ number }) => number);

  const advice = Object.entries(LIMITATIONS).flatMap(([name, adviceFor]) => {
    const numbers = slidesThat(({ limitations }) => limitations.some((it) => it === name));
    return numbers.length > 0 ? adviceFor(numbered('slide', numbers), exportPdf) : [];
  });
  if (missingFonts.length === 0) return advice;

  const isOne = missingFonts.length === 1;
  const affected = slidesThat(({ fonts }) => fonts.some((font) => missingFonts.includes(font)));
  const where =
    affected.length === slides.length && slides.length > 1
      ? 'every slide'
      : numbered('slide', affected);
  const standIns = missingFonts.flatMap((font) => {
    const [free] = STAND_INS[font.toLowerCase()] ?? [];
    return free ? `${free} is free, and fits in place of ${font}` : [];
  });
  const fontAdvice = {
    what: `The ${isOne ? 'font' : 'fonts'} ${printable(listed(missingFonts))} ${isOne ? 'is' : 'are'} not installed, so text on ${where} may move or wrap`,
    fix: `install ${isOne ? 'it' : 'them'}${standIns.length > 0 ? ` (${standIns.join('; ')})` : ''}, or ${exportPdf}`,
  };
  return [fontAdvice, ...advice];
}
