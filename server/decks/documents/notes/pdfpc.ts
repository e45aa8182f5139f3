/** The file in which pdfpc, and Typst's touying and polylux, keep notes beside a PDF. */
import { isUtf8 } from 'node:buffer';
import { z } from 'zod';
import { markdownAsHtml, textAsHtml } from './html.js';

export interface PdfpcPage {
  index: number;
  label?: string;
  /** 0 for a slide's first page. */
  overlay?: number;
  isForcedOverlay?: boolean;
  isHidden?: boolean;
  notes?: string;
}

export interface Pdfpc {
  pages: PdfpcPage[];
  /** The older form has notes for slides and not for pages. The first slide is 0 here. */
  notesBySlide: Map<number, string>;
  /** Whether the older form has a note for a slide 0. */
  countsFromZero?: boolean;
  secondScreen: string | undefined;
}

const jsonForm = z.object({
  disableMarkdown: z.boolean().nullish(),
  beamerNotePosition: z.string().nullish(),
  pages: z
    .array(
      z.object({
        idx: z.int(),
        label: z.union([z.string(), z.number()]).nullish(),
        overlay: z.int().nullish(),
        forcedOverlay: z.boolean().nullish(),
        hidden: z.boolean().nullish(),
        note: z.string().nullish(),
      }),
    )
    .default([]),
});

/** Editors on Windows save in UTF-16 with a byte order mark, or in Windows-1252. */
export function decodePdfpc(bytes: Buffer): string {
  const byMark = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)];
  if (byMark ?? isUtf8(bytes)) return new TextDecoder(byMark).decode(bytes);
  // Without `stream`, some versions of Node decode Windows-1252 as Latin-1, and lose its quotes.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}

/**
 * Throws an error whose message continues a sentence about the file, such as "is not valid JSON".
 */
export function parsePdfpc(text: string): Pdfpc {
  const content = text.trim();
  if (content.startsWith('{')) return parseJson(content);
  if (content === '' || /^\[\w+\]/.test(content)) return parseSections(content);
  throw new Error('is not a pdfpc file');
}

function parseJson(content: string): Pdfpc {
  let json: unknown;
  try {
    json = JSON.parse(content);
  } catch {
    throw new Error('is not valid JSON');
  }
  const { data, error } = jsonForm.safeParse(json);
  if (!data) throw new Error(`has a wrong value at ${error.issues[0]?.path.join('.')}`);
  const asHtml = data.disableMarkdown ? textAsHtml : markdownAsHtml;
  return {
    pages: data.pages.map(({ idx, label, overlay, forcedOverlay, hidden, note }) => ({
      index: idx,
      label: label?.toString(),
      overlay: overlay ?? undefined,
      isForcedOverlay: forcedOverlay ?? false,
      isHidden: hidden ?? false,
      notes: asHtml(note ?? ''),
    })),
    notesBySlide: new Map(),
    secondScreen: data.beamerNotePosition?.toLowerCase(),
  };
}

function parseSections(content: string): Pdfpc {
  const sections = pairsOf(content.split(/^\[(\w+)\][ \t]*\r?$/m));
  const section = (name: string) => sections.find(([key]) => key === name)?.[1].trim();
  const notesBySlide = new Map<number, string>();
  const notes = pairsOf((section('notes') ?? '').split(/^### *(\d+)[ \t]*\r?$/m));
  // The LaTeX packages write the frame's number, which is 0 for an unnumbered title frame.
  const firstNumber = notes.some(([number]) => Number(number) === 0) ? 0 : 1;
  for (const [number, note] of notes) {
    const index = Number(number) - firstNumber;
    const html = textAsHtml(note.replace(/\\([[\]#])/g, '$1'));
    // They also repeat a slide's number for each of its notes, and a note for each overlay.
    const known = notesBySlide.get(index) ?? '';
    notesBySlide.set(index, known.includes(html) ? known : known + html);
  }
  const overlays = section('skip')?.match(/\d+/g) ?? [];
  return {
    pages: overlays.map((page) => ({ index: Number(page) - 1, isForcedOverlay: true })),
    notesBySlide,
    countsFromZero: firstNumber === 0,
    secondScreen: section('notes_position')?.toLowerCase(),
  };
}

/** Pairs each heading with its body, given the result of splitting a text at a captured heading. */
function pairsOf([, ...parts]: string[]): [string, string][] {
  return parts.flatMap((part, at): [string, string][] =>
    at % 2 ? [] : [[part, parts[at + 1] ?? '']],
  );
}

/**
 * Maps the older form's notes to the first page of each slide. Slides are counted as pdfpc counts
 * them: pages with the same label are one slide, except beside a second screen.
 */
export function olderNotesByIndex(pdfpc: Pdfpc, labels: string[]): Map<number, string> {
  const forced = new Set(pdfpc.pages.flatMap((page) => (page.isForcedOverlay ? page.index : [])));
  const isByLabel = (pdfpc.secondScreen ?? 'none') === 'none';
  const starts: number[] = [];
  for (const [index, label] of labels.entries()) {
    const isRepeated = isByLabel && label && label === labels[starts.at(-1) ?? -1];
    if (index === 0 || !(isRepeated || forced.has(index))) starts.push(index);
  }
  // If the frames are labelled from 0, so are the notes, even when the title frame has none.
  const skipped = labels[0] === '0' && !pdfpc.countsFromZero ? 1 : 0;
  return new Map(
    starts.map((index, slide) => [index, pdfpc.notesBySlide.get(slide - skipped) ?? '']),
  );
}

/** The entries by their pages. An entry is found by its label if pages have been added above it. */
export function pagesByIndex({ pages }: Pdfpc, labels: string[]): Map<number, PdfpcPage> {
  const isPlaced = ({ index, label }: PdfpcPage) => !label || labels[index] === label;
  const byLabel = ({ label = '', overlay = 0 }: PdfpcPage) => {
    const first = labels.indexOf(label);
    return first >= 0 && labels[first + overlay] === label ? first + overlay : undefined;
  };
  // A file that lists every page was written with this PDF, whose own labels may count otherwise.
  const isCurrent = pages.length === labels.length;
  return new Map(
    pages.map((page) => [
      isCurrent || isPlaced(page) ? page.index : (byLabel(page) ?? page.index),
      page,
    ]),
  );
}
