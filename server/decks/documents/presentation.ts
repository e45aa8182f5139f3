/** One saved version of the deck: its outline, and the renderer that draws its pages. */
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import type { Advice } from '../../common/advice.js';
import { hash } from '../../common/secrets.js';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import { SECOND_SCREENS, type SecondScreen } from '../../common/options.js';
import { VERSION } from '../../common/package-root.js';
import { printable, quoted } from '../../common/text.js';
import { parsePdfpc, type Pdfpc } from './notes/pdfpc.js';
import { readPages } from './pages.js';
import { Renderers, type Renderer } from './renderers.js';
import { outlineOfOffice, outlineOfPdf, type Outline } from './slides.js';
import { takeSnapshot, type Snapshot } from './snapshot.js';

const SURVEY_MS = 30_000;

export interface Presentation extends Outline {
  /** Differs when any picture would. */
  version: string;
  /** Differs when anything would, notes included. */
  fingerprint: string;
  language: string;
  advice: Advice[];
  pdfpc: Pdfpc | undefined;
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

export const pdfpcPathOf = (path: string) => `${path.slice(0, -extname(path).length)}.pdfpc`;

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
  const { officeSlides } = snapshot;
  const advice: Advice[] = [];
  const survey = await renderer.call('survey', undefined, SURVEY_MS);
  const pdfpc = officeSlides ? undefined : await readPdfpc(loading, survey.pdfpc, advice);
  // pdfpc writes "none" when it has not been told, so that doesn't overrule the guess.
  const stated = SECOND_SCREENS.find((side) => side !== 'none' && side === pdfpc?.secondScreen);
  const given = officeSlides ? 'none' : (loading.secondScreen ?? stated);
  const { pages, secondScreen, unread } = await readPages(renderer, survey, given);

  if (!given && secondScreen !== 'none') {
    advice.push({
      what: `The ${secondScreen} half of each page is taken for speaker notes, and only the phone gets it`,
      fix: 'if that is wrong, give --second-screen none',
    });
  }
  const [[index, cause] = [], ...others] = unread;
  if (index !== undefined) {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    advice.push({
      what: `Page ${index + 1}${more} can't be read (${printable(cause ?? '')}), so a placeholder may be shown, without notes`,
      fix: 'simplify what is on it, and export again',
    });
  }
  const isLinedUp = officeSlides?.length === pages.length;
  if (officeSlides) {
    advice.push({
      what: `Animations, transitions and videos are lost`,
      fix: 'each slide is shown as one still picture',
    });
  }
  if (officeSlides && !isLinedUp) {
    advice.push({
      what: `LibreOffice made ${pages.length} pages of ${officeSlides.length} slides, so the notes are left out rather than shown on the wrong slides`,
      fix: 'delete hidden slides and custom shows',
    });
  }

  const outline = officeSlides
    ? outlineOfOffice(pages, isLinedUp ? officeSlides : [])
    : outlineOfPdf(pages, survey.madeBy, pdfpc);
  const layout = outline.steps.map(({ index, crop }) => [index, crop]);
  const version = hash(JSON.stringify([VERSION, snapshot.digest, layout])).slice(0, 12);
  const fingerprint = hash(JSON.stringify([version, outline.slides]));
  return { ...outline, version, fingerprint, language: survey.language, advice, pdfpc };
}

async function readPdfpc(
  { path, previous }: Loading,
  attached: string | undefined,
  advice: Advice[],
) {
  const beside = pdfpcPathOf(path);
  try {
    const text = await readFile(beside, 'utf8').catch((error: unknown) => {
      if (errorCode(error) === 'ENOENT') return attached;
      throw new Error(`can't be read (${errorCode(error)})`);
    });
    return text === undefined ? undefined : parsePdfpc(text);
  } catch (error) {
    advice.push({
      what: `${quoted(beside)} ${printable(errorMessage(error))}, so its notes are not read`,
      fix: 'correct it, or make it again',
    });
    return previous?.pdfpc;
  }
}
