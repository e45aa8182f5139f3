/** One saved version of the deck: its outline, and the renderer that draws its pages. */
import type { Advice } from '../../common/advice.js';
import { errorMessage, SetupError } from '../../common/errors.js';
import type { SecondScreen } from '../../common/options.js';
import { VERSION } from '../../common/package-root.js';
import { hash } from '../../common/secrets.js';
import { printable, quoted } from '../../common/text.js';
import type { Pdfpc } from './notes/pdfpc.js';
import type { OfficeSlide } from './office/types.js';
import { PageReader } from './page-reader.js';
import { readPages } from './pages.js';
import type { Metadata } from './pdfium/types.js';
import { readPdf } from './read-pdf.js';
import { Renderers, type Renderer } from './renderers.js';
import { WHOLE_PAGE } from './second-screen.js';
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
  renderers: Renderers;
  close(): Promise<void>;
}

interface Loading {
  path: string;
  secondScreen: SecondScreen | undefined;
  signal: AbortSignal;
  /** The version on show, whose notes stand in for a pdfpc file that is half written. */
  previous?: Presentation;
}

/** Rejects with a `SetupError` that names the cause. */
export async function loadPresentation(loading: Loading): Promise<Presentation> {
  const { path, signal } = loading;
  const snapshot = await takeSnapshot(path, signal);
  const renderers = new Renderers({ fd: snapshot.file.fd, size: snapshot.size, name: path });
  const close = () => renderers.close().then(() => snapshot.file.close());
  try {
    const contents = await renderers.use(signal, (renderer) => read(loading, snapshot, renderer));
    signal.throwIfAborted();
    return { ...contents, renderers, close };
  } catch (error) {
    await close();
    if (error instanceof SetupError) throw error;
    const cause = printable(errorMessage(error));
    throw new SetupError(`${quoted(path)} can't be opened (${cause}): export it again.`);
  }
}

async function read(loading: Loading, snapshot: Snapshot, renderer: Renderer) {
  const { path, secondScreen, previous } = loading;
  const reader = new PageReader(renderer);
  const metadata = await renderer.call('metadata', undefined, METADATA_MS);
  const deck = snapshot.officeSlides
    ? await readConverted(reader, metadata, snapshot.officeSlides)
    : await readPdf(reader, metadata, { path, secondScreen, previousPdfpc: previous?.pdfpc });

  const layout = deck.steps.map(({ index, crop }) => [index, crop]);
  const version = hash(JSON.stringify([VERSION, snapshot.digest, layout])).slice(0, 12);
  const fingerprint = hash(JSON.stringify([version, deck.slides])).slice(0, 12);
  const advice = [...deck.advice, ...reader.advice];
  return { ...deck, version, fingerprint, language: metadata.language, advice };
}

async function readConverted(reader: PageReader, metadata: Metadata, slides: OfficeSlide[]) {
  const { pages } = await readPages(reader, metadata, () => WHOLE_PAGE);
  const advice = [
    {
      what: 'Animations, transitions and videos are lost',
      fix: 'each slide is shown as one still picture',
    },
  ];
  return { ...outlineOfOffice(pages, slides.length === pages.length ? slides : []), advice };
}
