import { applyEdits, shifted, type Edit } from '../page/edits.js';
import { noteAfter, slidesIn, withoutCode } from '../../../../protocol/prose.js';

const SEPARATOR = /^(---?|<!--\s*break\s*-->)$/gm;
const LINK_DEFINITION = /^ *(\[[^\]\n]+\]): *\S.*$/gm;

/** In remark, notes run from a line of `???` to the next slide or build. */
export function remarkNotes(markdown: string): Edit[] {
  const prose = withoutClassBlocks(withoutCode(markdown));
  return slidesIn(prose, SEPARATOR).flatMap(({ start, end }) => {
    const slide = prose.slice(start, end);
    const marker = /^\?\?\?[ \t]*$/m.exec(slide);
    const note = marker && noteAfter(slide, marker);
    if (!note) return [];
    // A link on the slide may be defined at its very end, behind the notes.
    const shown = markdown.slice(start, start + note.start);
    const definitions = [...slide.slice(note.start).matchAll(LINK_DEFINITION)]
      .filter(([, label = '']) => shown.includes(label))
      .map(([line]) => `\n${line}`);
    return shifted([{ ...note, text: definitions.join('') }], start);
  });
}

/** Blanks out `.class[…]` blocks, since remark ignores any separator inside one. */
function withoutClassBlocks(prose: string): string {
  const open: { at: number; isClass: boolean }[] = [];
  const blanks: Edit[] = [];
  for (const { 0: bracket, 1: name, index } of prose.matchAll(/(\.[a-z_-][\w-]{0,80})?\[|\]/gi)) {
    if (bracket !== ']') {
      open.push({ at: index, isClass: name !== undefined });
      continue;
    }
    const opened = open.pop();
    if (!opened?.isClass) continue;
    blanks.push({ start: opened.at, end: index, text: '_'.repeat(index - opened.at) });
  }
  return applyEdits(prose, blanks);
}
