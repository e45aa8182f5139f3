/** Serves a PDF, PowerPoint or OpenDocument file as an HTML deck of pictures. */
import { basename, dirname, join, resolve } from 'node:path';
import type { NextFunction, Request, Response } from 'express';
import type { DeckChoice } from '../../../protocol/start.js';
import { asSentence, type Advice } from '../../common/advice.js';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { errorCode, errorMessage, ProblemError } from '../../common/errors.js';
import { SECOND_SCREENS, type SecondScreen } from '../../common/options.js';
import { afterAwakeTime } from './awake-timer.js';
import { fileBeside } from './beside.js';
import { choiceOfExport, choiceOfHalves, DecisionFile } from './choices.js';
import { exportOf, SOURCE_EXTENSIONS } from './office/exported.js';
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
  const decisions = new DecisionFile(options.dataFolder, path);
  await decisions.read();

  async function load(signal: AbortSignal, previous?: Presentation): Promise<Presentation> {
    const { showsExport, secondScreen: decided } = decisions.current;
    const onProgress = previous ? undefined : options.onProgress;
    const { secondScreen } = options;
    const loading = { path, secondScreen, decided, signal, previous, cacheFolder, onProgress };
    const exported = showsExport && (await exportOf(path));
    if (!exported) return loadPresentation(loading);
    // A broken PDF must not stop the start, since the choice can only be undone on the start page.
    return loadPresentation({ ...loading, path: exported }).catch((error: unknown) => {
      if (previous) throw error;
      options.warn(errorMessage(error));
      decisions.current.showsExport = false;
      return loadPresentation(loading);
    });
  }

  /**
   * Describes the deck's files and the speaker's decisions. A new decision thus counts as a save,
   * and the two never load the deck at the same time.
   */
  async function currentState(): Promise<string> {
    const companions = [
      fileBeside(path, ['.pdfpc']),
      fileBeside(path, SOURCE_EXTENSIONS),
      exportOf(path),
    ];
    return (
      (await stateOf([path, ...(await Promise.all(companions))])) +
      JSON.stringify(decisions.current)
    );
  }
  const state = await currentState();
  let served = new ServedDeck(await load(closing.signal), name, options);
  served.steps.queue.drawOpeningPicture();

  /** Why the latest save is not on show, for as long as it isn't. */
  let unshownSave: Advice | undefined;
  function reportUnshownSave(reason: Advice): void {
    unshownSave = reason;
    options.warn(asSentence(reason));
  }

  /** Its pictures are drawn when the start page first asks for them. */
  let halves: Promise<DeckChoice | undefined> | undefined;
  async function choice(): Promise<DeckChoice | undefined> {
    const exported = await exportOf(path);
    if (exported) return choiceOfExport(path, exported, !!decisions.current.showsExport);
    return (halves ??= choiceOfHalves(served.presentation));
  }

  async function choose(value: string): Promise<boolean> {
    if (!(await choice())?.options.some((option) => option.value === value)) return false;
    const side = SECOND_SCREENS.find((other) => other === value);
    const guessed = served.presentation.guess?.side;
    await decisions
      .update(
        side && guessed ? { secondScreen: { side, guessed } } : { showsExport: value === 'export' },
      )
      .catch((error: unknown) =>
        options.warn(
          `The choice can't be stored (${errorCode(error)}), so it holds only until Deckhand stops.`,
        ),
      );
    return true;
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
    halves = undefined;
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
      const copy = { hasNotes: isPresenter || options.keepNotes, hasText: isPresenter, isStage };
      return served.sendPage(request, response, copy);
    }
    if (options.keepNotes && decoded(request.path) === `/${name}`) {
      return response.sendFile(name, { root: resolve(dirname(path)), dotfiles: 'allow' });
    }
    const [, version, part = ''] = /^\/pages\/([\w-]+)\/(.+)$/.exec(request.path) ?? [];
    if (version && version !== served.presentation.version) {
      throw new ProblemError('not-found', 'The deck has been saved since: reload the page.', 410);
    }
    if (!(await served.sendPart(part, response, isStage))) next();
  }

  return {
    handler,
    entryPath: '',
    room: () => undefined,
    get advice() {
      return unshownSave ? [unshownSave, ...served.advice] : served.advice;
    },
    notes: () => served.presentation.slides.map(({ notes = '' }) => notes),
    choice,
    choose,
    steps: () => served.steps,
    sourcePdf: () => served.presentation,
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
