/** What the speaker can decide about a document on the start page, and what they have decided. */
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { pixelsOf } from '../../../protocol/pdf-deck.js';
import type { DeckChoice } from '../../../protocol/start.js';
import { SECOND_SCREENS, type SecondScreen } from '../../common/options.js';
import { hash } from '../../common/secrets.js';
import type { Presentation } from './presentation.js';
import { SPLITS } from './second-screen.js';

const PICTURE_SIZE = 480;
const DRAW_MS = 5_000;

const decisions = z.object({
  format: z.literal(1),
  /**
   * This choice holds only while Deckhand's own guess is still the one that the speaker corrected
   * or confirmed.
   */
  secondScreen: z
    .object({ side: z.enum(SECOND_SCREENS), guessed: z.enum(SECOND_SCREENS) })
    .optional(),
  /** Show the PDF that was exported beside an office file, in place of that file. */
  showsExport: z.boolean().optional(),
});
export type Decisions = z.infer<typeof decisions>;

/** Keeps a deck's decisions in the data folder, so that a restart can't put the notes on show. */
export class DecisionFile {
  current: Decisions = { format: 1 };
  private readonly path: string | undefined;

  constructor(dataFolder: string | undefined, deckPath: string) {
    this.path =
      dataFolder && join(dataFolder, 'choices', `${hash(resolve(deckPath)).slice(0, 32)}.json`);
  }

  async read(): Promise<void> {
    try {
      if (this.path) this.current = decisions.parse(JSON.parse(await readFile(this.path, 'utf8')));
    } catch {
      // Nothing has been decided, so the speaker is asked again.
    }
  }

  /** The change holds for this run even if it can't be stored. */
  async update(change: Partial<Decisions>): Promise<void> {
    this.current = { ...this.current, ...change };
    if (!this.path) return;
    await mkdir(dirname(this.path), { recursive: true });
    await writeFile(this.path, JSON.stringify(this.current));
  }
}

const AUDIENCE_SEES: Record<SecondScreen, string> = {
  right: 'The left half',
  left: 'The right half',
  bottom: 'The top half',
  top: 'The bottom half',
  none: 'The whole page',
};

/** Each option's value is the side of the notes. */
export async function choiceOfHalves(presentation: Presentation): Promise<DeckChoice | undefined> {
  const { guess, steps } = presentation;
  if (!guess?.candidates.length) return undefined;
  // A page with notes shows best which half is which.
  const page = steps.find(({ notes }) => notes.some(Boolean)) ?? steps[0];
  const options = [];
  for (const side of [...guess.candidates.toReversed(), 'none'] as const) {
    const picture = page && (await pictureOf(presentation, page, side).catch(() => undefined));
    options.push({ value: side, label: AUDIENCE_SEES[side], picture });
  }
  return {
    question: 'Which part of each page should the audience see?',
    isUrgent: !guess.isCertain,
    options,
    chosen: guess.chosen ?? guess.side,
  };
}

function pictureOf(
  { renderers }: Presentation,
  page: Presentation['steps'][number],
  side: SecondScreen,
) {
  const crop = SPLITS[side].slide;
  const pageRatio = (page.ratio * page.crop.height) / page.crop.width;
  const size = pixelsOf((pageRatio * crop.width) / crop.height, PICTURE_SIZE);
  const { index, unembeddedLetters } = page;
  return renderers.use(new AbortController().signal, async (renderer) => {
    await renderer.call(
      'draw',
      { index, crop, tile: undefined, unembeddedLetters, ...size },
      DRAW_MS,
    );
    const { bytes } = await renderer.call('encode', undefined, DRAW_MS);
    return `data:image/webp;base64,${Buffer.from(bytes).toString('base64')}`;
  });
}

export function choiceOfExport(path: string, exported: string, showsExport: boolean): DeckChoice {
  return {
    question: `Show ${basename(path)}, or the PDF beside it?`,
    isUrgent: false,
    options: [
      {
        value: 'original',
        label: basename(path),
        detail: 'With builds and video, drawn by LibreOffice',
      },
      {
        value: 'export',
        label: basename(exported),
        detail: 'The exact pages and the same notes, but no builds',
      },
    ],
    chosen: showsExport ? 'export' : 'original',
  };
}
