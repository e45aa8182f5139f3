/** Turns an office file into a PDF with a page for each step, or takes that from the cache. */
import { mkdir, realpath, rename, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { VERSION } from '../../../common/package-root.js';
import { hash } from '../../../common/secrets.js';
import { quoted } from '../../../common/text.js';
import { Thread } from '../thread.js';
import { ConversionCache, PDF_NAME, type Conversion } from './cache.js';
import { missingFonts } from './fonts.js';
import { findLibreOffice, runLibreOffice } from './libreoffice.js';
import type { OfficeCalls, OfficeFile, OfficeSlide } from './types.js';

const READ_MS = 120_000;
const PROGRESS_MS = 5_000;

export interface Converting {
  signal: AbortSignal;
  /** Without one, nothing is cached, and embedded clips can't be played. */
  cacheFolder?: string | undefined;
  onProgress?: ((sentence: string) => void) | undefined;
}

/** `file` is a copy in a temporary folder of its own, and `digest` is of its content. */
export async function convertOffice(
  file: OfficeFile,
  digest: string,
  options: Converting,
): Promise<Conversion> {
  const cache =
    options.cacheFolder === undefined ? undefined : new ConversionCache(options.cacheFolder);
  const key = hash(JSON.stringify([VERSION, digest])).slice(0, 32);
  const converter = await converterStamp();
  const cached = await cache?.get(key);
  // A font that has been installed since, or another LibreOffice, would draw it differently.
  const isCurrent =
    cached &&
    (!converter || converter === cached.converter) &&
    (await missingFonts(cached.slides)).join() === cached.missingFonts.join();
  if (isCurrent) return cached;

  const folder = join(dirname(file.path), 'converted');
  await mkdir(folder);
  const slides = await convert(file, folder, options);
  const conversion = { folder, slides, converter, missingFonts: await missingFonts(slides) };
  return (await cache?.put(key, conversion)) ?? conversion;
}

/** Changes when LibreOffice is updated. Empty if there is none. */
async function converterStamp(): Promise<string> {
  const program = findLibreOffice();
  const stats =
    program &&
    (await realpath(program)
      .then(stat)
      .catch(() => undefined));
  return stats ? `${stats.size} ${stats.mtimeMs}` : '';
}

async function convert(
  file: OfficeFile,
  folder: string,
  { signal, onProgress }: Converting,
): Promise<OfficeSlide[]> {
  const started = performance.now();
  const expand = (path: string) =>
    withOfficeReader(signal, (reader) =>
      reader.call('expand', { ...file, path, clipFolder: folder }, READ_MS),
    );

  /** Progress is only reported from here on, so a file that is refused gets just its refusal. */
  function run(path: string, format: 'pdf' | 'odp', what: string): Promise<string> {
    const seconds = () => Math.round((performance.now() - started) / 1000);
    if (findLibreOffice()) onProgress?.(`Converting ${what}. The next start will be quick.`);
    const ticker = setInterval(() => onProgress?.(`Still converting… ${seconds()} s`), PROGRESS_MS);
    return runLibreOffice({ ...file, path }, format, signal).finally(() => clearInterval(ticker));
  }

  const name = quoted(basename(file.name));
  let deck = await expand(file.path);
  if (deck === 'binary-format')
    deck = await expand(await run(file.path, 'odp', `${name} from the older format`));
  if (deck === 'binary-format') throw new Error('LibreOffice left it in the older format');
  const steps = deck.slides.flatMap((slide) => slide.steps).length;
  const pdf = await run(
    deck.expandedPath,
    'pdf',
    `${steps} step${steps === 1 ? '' : 's'} of ${name}`,
  );
  await rename(pdf, join(folder, PDF_NAME));
  return deck.slides;
}

/** Reads a file's titles and notes, which needs no LibreOffice. */
export const readOfficeSlides = (path: string, signal: AbortSignal) =>
  withOfficeReader(signal, (reader) => reader.call('readSlides', { path, name: path }, READ_MS));

async function withOfficeReader<Result>(
  signal: AbortSignal,
  use: (reader: Thread<OfficeCalls>) => Promise<Result>,
): Promise<Result> {
  signal.throwIfAborted();
  const reader = new Thread<OfficeCalls>('office/worker.js');
  const abort = () => void reader.close();
  signal.addEventListener('abort', abort);
  try {
    return await use(reader);
  } finally {
    signal.removeEventListener('abort', abort);
    await reader.close();
  }
}
