/** Serves a PDF, PowerPoint or OpenDocument file as an HTML deck of pictures. */
import { basename, dirname, join, resolve } from 'node:path';
import type { NextFunction, Request, Response } from 'express';
import { asSentence, type Advice } from '../../common/advice.js';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { errorMessage, ProblemError } from '../../common/errors.js';
import type { SecondScreen } from '../../common/options.js';
import { afterAwakeTime } from './awake-timer.js';
import { fileBeside } from './beside.js';
import { SOURCE_EXTENSIONS } from './office/exported.js';
import { loadPresentation, type Presentation } from './presentation.js';
import { ServedDeck } from './served-deck.js';
import { stateOf, watch } from './watch.js';

/** The speaker is told about a save that takes longer than this to show. */
const SLOW_SAVE_MS = 20_000;
const SLOW_SAVE: Advice = {
  what: 'The latest save is still being prepared, so the version before it stays on show',
  fix: 'wait, or save again to start over',
};

export interface DocumentOptions extends Pick<
  DeckOptions,
  'dataFolder' | 'keepNotes' | 'mayReadNotes' | 'isStage' | 'onProgress' | 'onChange' | 'warn'
> {
  /** Which half of each page holds the notes. If it is undefined, the file's contents decide. */
  secondScreen: SecondScreen | undefined;
  /** The step of each room that is presenting. The pages near these are drawn first. Never empty. */
  stepsOnShow(): number[];
}

export async function openDocument(path: string, options: DocumentOptions): Promise<LocalDeck> {
  const name = basename(path);
  const cacheFolder = options.dataFolder && join(options.dataFolder, 'conversions');
  const closing = new AbortController();
  const load = (signal: AbortSignal, previous?: Presentation) =>
    loadPresentation({
      path,
      secondScreen: options.secondScreen,
      signal,
      previous,
      cacheFolder,
      onProgress: previous ? undefined : options.onProgress,
    });

  const currentState = async () =>
    stateOf([path, await fileBeside(path, ['.pdfpc']), await fileBeside(path, SOURCE_EXTENSIONS)]);
  const state = await currentState();
  let served = new ServedDeck(await load(closing.signal), name, options);
  served.pictures.drawOpeningPicture();

  /** Why the latest save is not on show, for as long as it isn't. */
  let unshownSave: Advice | undefined;
  const advice = () => (unshownSave ? [unshownSave, ...served.advice] : served.advice);
  function reportUnshownSave(reason: Advice): void {
    unshownSave = reason;
    options.warn(asSentence(reason));
  }

  async function showSave(signal: AbortSignal): Promise<void> {
    const old = served;
    await old.presentation.renderers.releaseMemory();
    const fresh = await load(signal, old.presentation).finally(
      afterAwakeTime(SLOW_SAVE_MS, () => reportUnshownSave(SLOW_SAVE)),
    );
    unshownSave = undefined;
    const known = old.advice.map(asSentence);
    for (const sentence of fresh.advice.map(asSentence)) {
      if (!known.includes(sentence)) options.warn(sentence);
    }
    // Even if nothing has changed, a save gives pages that couldn't be drawn another try.
    served = new ServedDeck(fresh, name, options);
    if (fresh.fingerprint !== old.presentation.fingerprint) options.onChange();
    await old.close();
  }

  const watching = watch({
    currentState,
    state,
    signal: closing.signal,
    saved: showSave,
    failed: (error) =>
      reportUnshownSave({
        what: `The last good version stays on show. ${errorMessage(error).replace(/\.$/, '')}`,
        fix: 'the next good save replaces it',
      }),
  });

  async function handler(request: Request, response: Response, next: NextFunction) {
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
    // This also gives the stage's page the cookie by which its requests for pictures are known.
    const isStage = (await options.isStage?.(request, response)) ?? false;
    if (request.path === '/' || request.path === '/index.html') {
      const isPresenter = await options.mayReadNotes(request);
      const copy = { hasNotes: isPresenter || options.keepNotes, hasText: isPresenter };
      return served.sendPage(request, response, copy);
    }
    if (options.keepNotes && decoded(request.path) === `/${name}`) {
      return response.sendFile(name, { root: resolve(dirname(path)), dotfiles: 'allow' });
    }
    const [, version, part = ''] = /^\/pages\/([\w-]+)\/(.+)$/.exec(request.path) ?? [];
    if (version && version !== served.presentation.version) {
      throw new ProblemError('not-found', 'The deck has been saved since: reload the page.', 410);
    }
    if (!served.sendPart(part, response, isStage)) next();
  }

  return {
    handler,
    entryPath: '',
    room: () => undefined,
    get advice() {
      return advice();
    },
    get warnings() {
      return advice().map(asSentence);
    },
    noteCount: served.presentation.slides.filter(({ notes }) => notes).length,
    notes: () => served.presentation.slides.map(({ notes = '' }) => notes),
    edition() {
      const { fingerprint, steps, slides } = served.presentation;
      const lines = [...new Set(steps.flatMap((page) => page.lines))];
      return { path: resolve(path), version: fingerprint, lines, slides };
    },
    fingerprint: () => served.presentation.fingerprint,
    async close() {
      closing.abort();
      await watching;
      await served.close();
    },
  };
}

function decoded(path: string): string | undefined {
  try {
    return decodeURIComponent(path);
  } catch {
    return undefined;
  }
}
