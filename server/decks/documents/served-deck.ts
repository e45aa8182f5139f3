/** Answers the requests for one version of the deck. */
import { basename, dirname } from 'node:path';
import type { Request, Response } from 'express';
import { contentName } from '../../../protocol/pdf-deck.js';
import { asSentence, type Advice } from '../../common/advice.js';
import { Payload } from '../../common/payload.js';
import { printable } from '../../common/text.js';
import { askerOf, CACHE_FOREVER, sendStepFile } from '../pictures/replies.js';
import { mediaTypeOf } from './clips/formats.js';
import { contentOf, deckPage, type Copy } from './deck-page.js';
import { PdfSteps } from './pictures/pdf-steps.js';
import type { Presentation } from './presentation.js';

interface Listener {
  stepsOnShow(): number[];
  warn(sentence: string): void;
}

export class ServedDeck {
  readonly steps: PdfSteps;
  /** What the speaker should know about this version. It grows when a page can't be drawn. */
  readonly advice: Advice[];
  private readonly copies = new Map<string, Promise<Payload>>();

  constructor(
    readonly presentation: Presentation,
    private readonly name: string,
    listener: Listener,
  ) {
    const { steps } = presentation;
    this.advice = [...presentation.advice];
    this.steps = new PdfSteps(presentation, {
      stepsOnShow: listener.stepsOnShow,
      failed: (step, cause) => {
        const advice = {
          what: `Page ${steps[step - 1]?.number} can't be drawn (${printable(cause)}), so a placeholder is shown`,
          fix: 'simplify what is on it, and export again',
        };
        this.advice.push(advice);
        listener.warn(asSentence(advice));
      },
    });
  }

  async sendPage(request: Request, response: Response, copy: Copy): Promise<void> {
    const key = JSON.stringify(copy);
    const html = () => Buffer.from(deckPage(this.presentation, this.name, copy));
    const payload = this.copies.get(key) ?? Payload.of(html(), 'text/html; charset=utf-8');
    this.copies.set(key, payload);
    await (await payload).send(request, response, { isPrivate: copy.hasText || copy.isStage });
  }

  /** Sends a picture, a step's text or a clip, by its name in the version's folder. False if there is none. */
  async sendPart(name: string, response: Response, isStage: boolean): Promise<boolean> {
    const { steps, clips } = this.presentation;
    const clip = clips.files.get(name);
    if (clip) {
      const headers = { 'Content-Type': mediaTypeOf(name), 'Cache-Control': CACHE_FOREVER };
      response.sendFile(basename(clip), { root: dirname(clip), headers, cacheControl: false });
      return true;
    }
    const step = parseInt(name);
    const page = steps[step - 1];
    if (!page) return false;
    if (name === contentName(step)) {
      response
        .set('Cache-Control', CACHE_FOREVER)
        .json(contentOf(page, steps, clips.byStep[step - 1]));
      return true;
    }
    const picture = await this.steps.file(name, askerOf(response, isStage));
    if (picture) sendStepFile(response, picture);
    return picture !== undefined;
  }

  close(): Promise<void> {
    this.steps.queue.close();
    return this.presentation.close();
  }
}
