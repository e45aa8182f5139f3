/** Serves a PDF, PowerPoint or OpenDocument file as an HTML deck of pictures. */
import { basename, dirname, resolve } from 'node:path';
import type { NextFunction, Request, Response } from 'express';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { errorMessage, ProblemError } from '../../common/errors.js';
import type { SecondScreen } from '../../common/options.js';
import { loadPresentation, pdfpcPathOf, type Presentation } from './presentation.js';
import { ServedDeck } from './served-deck.js';
import { stateOf, watch } from './watch.js';

export interface DocumentOptions extends Pick<
  DeckOptions,
  'keepNotes' | 'mayReadNotes' | 'onChange' | 'warn'
> {
  /** Left out, it is guessed. */
  secondScreen: SecondScreen | undefined;
  /** The step of each room that is presenting. The pages near these are drawn first. Never empty. */
  stepsOnShow(): number[];
}

export async function openDocument(path: string, options: DocumentOptions): Promise<LocalDeck> {
  const name = basename(path);
  const closing = new AbortController();
  const { signal } = closing;
  const load = (previous?: Presentation) =>
    loadPresentation({ path, secondScreen: options.secondScreen, signal, previous });

  const paths = [path, pdfpcPathOf(path)];
  const state = await stateOf(paths);
  let served = new ServedDeck(await load(), name, options);
  served.pictures.drawOpeningPicture();

  const watching = watch({
    paths,
    state,
    signal,
    async saved() {
      const old = served;
      await old.pictures.releaseMemory();
      const fresh = await load(old.presentation);
      for (const sentence of fresh.warnings) {
        if (!old.presentation.warnings.includes(sentence)) options.warn(sentence);
      }
      if (fresh.fingerprint === old.presentation.fingerprint) return fresh.close();
      served = new ServedDeck(fresh, name, options);
      options.onChange();
      await old.close();
    },
    failed: (error) => options.warn(`The last good version stays on show. ${errorMessage(error)}`),
  });

  async function handler(request: Request, response: Response, next: NextFunction) {
    if (request.method !== 'GET' && request.method !== 'HEAD') return next();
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
    if (!served.sendPart(part, response)) next();
  }

  return {
    handler,
    entryPath: '',
    room: () => undefined,
    warnings: served.presentation.warnings,
    noteCount: served.presentation.slides.filter(({ notes }) => notes).length,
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
