/** One saved version of the deck: its outline, and the renderer that draws its pages. */
import type { Advice } from '../../common/advice.js';
import { errorMessage, SetupError } from '../../common/errors.js';
import type { SecondScreen } from '../../common/options.js';
import { VERSION } from '../../common/package-root.js';
import { hash } from '../../common/secrets.js';
import { printable, quoted } from '../../common/text.js';
import { findClips, type Clips } from './clips/find.js';
import type { Pdfpc } from './notes/pdfpc.js';
import { officeAdvice } from './office/advice.js';
import type { Conversion } from './office/cache.js';
import type { Converting } from './office/convert.js';
import { exportOf } from './office/exported.js';
import { PageReader } from './page-reader.js';
import { readPages } from './pages.js';
import type { Metadata } from './pdfium/types.js';
import { readPdf } from './read-pdf.js';
import { Renderers, type Renderer } from './renderers.js';
import { WHOLE_PAGE, type ChosenSide, type Guess } from './second-screen.js';
import { outlineOfOffice, type Outline } from './slides.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';

const METADATA_MS = 30_000;

export interface Presentation extends Outline {
  /** Differs when any picture would. */
  version: string;
  /** Differs when anything would, notes included. */
  fingerprint: string;
  language: string;
  advice: Advice[];
  pdfpc?: Pdfpc | undefined;
  /** Deckhand's guess about a PDF's second screen, unless the speaker stated the side. */
  guess?: Guess | undefined;
  clips: Clips;
  renderers: Renderers;
  /** The PDF that the pages are drawn from. */
  file: Snapshot['file'];
  close(): Promise<void>;
}

interface Loading extends Converting {
  path: string;
  secondScreen: SecondScreen | undefined;
  decided?: ChosenSide | undefined;
  /** The version on show, whose notes stand in for a pdfpc file that is half written. */
  previous?: Presentation;
}

/** Rejects with a `SetupError` that names the cause. */
export async function loadPresentation(loading: Loading): Promise<Presentation> {
  const { path, signal } = loading;
  const snapshot = await takeSnapshot(path, loading);
  const renderers = new Renderers({ fd: snapshot.file.fd, size: snapshot.size, name: path });
  const close = () => renderers.close().then(() => snapshot.file.close());
  try {
    const contents = await renderers.use(signal, (renderer) => read(loading, snapshot, renderer));
    signal.throwIfAborted();
    return { ...contents, renderers, file: snapshot.file, close };
  } catch (error) {
    await close();
    if (error instanceof SetupError) throw error;
    const cause = printable(errorMessage(error));
    throw new SetupError(`${quoted(path)} can't be opened (${cause}): export it again.`);
  }
}

async function read(loading: Loading, { conversion, digest }: Snapshot, renderer: Renderer) {
  const { path, signal, secondScreen, decided, previous } = loading;
  const reader = new PageReader(renderer);
  const metadata = await renderer.call('metadata', undefined, METADATA_MS);
  const deck = conversion
    ? await readConverted(reader, metadata, conversion, path)
    : await readPdf(reader, metadata, {
        path,
        signal,
        secondScreen,
        decided,
        previousPdfpc: previous?.pdfpc,
      });
  const clips = await findClips(deck.steps, path, conversion?.folder);

  const layout = deck.steps.map(({ index, crop }) => [index, crop]);
  const drawnWith = conversion && [conversion.missingFonts, conversion.converter];
  const version = shortHash([VERSION, digest, layout, drawnWith, clips.byStep, clips.stamp]);
  const fingerprint = shortHash([version, deck.slides]);
  const advice = [...deck.advice, ...clips.advice, ...reader.advice];
  return { ...deck, clips, version, fingerprint, language: metadata.language, advice };
}

const shortHash = (parts: unknown[]) => hash(JSON.stringify(parts)).slice(0, 12);

async function readConverted(
  reader: PageReader,
  metadata: Metadata,
  conversion: Conversion,
  path: string,
) {
  const { pages } = await readPages(reader, metadata, () => WHOLE_PAGE);
  const advice = officeAdvice(conversion, path, await exportOf(path));
  return { ...outlineOfOffice(pages, conversion.slides), advice };
}
