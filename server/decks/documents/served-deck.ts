/** Answers the requests for one version of the deck. */
import { basename, dirname } from 'node:path';
import type { Request, Response } from 'express';
import {
  contentName,
  GRIDS,
  pictureName,
  SIZES,
  TILE_SIZE,
  type Picture,
} from '../../../protocol/pdf-deck.js';
import { asSentence, type Advice } from '../../common/advice.js';
import { Payload } from '../../common/payload.js';
import { printable } from '../../common/text.js';
import { mediaTypeOf } from './clips/formats.js';
import { contentOf, deckPage, type Copy } from './deck-page.js';
import type { Page } from './pages.js';
import { pdfPictureSource } from './pictures/pdf-source.js';
import { placeholderFor } from './pictures/placeholder.js';
import { PictureQueue } from './pictures/queue.js';
import type { Presentation } from './presentation.js';

const CACHE_FOREVER = 'public, max-age=31536000, immutable';

interface Listener {
  stepsOnShow(): number[];
  warn(sentence: string): void;
}

export class ServedDeck {
  readonly pictures: PictureQueue;
  /** What the speaker should know about this version. It grows when a page can't be drawn. */
  readonly advice: Advice[];
  private isClosed = false;
  private readonly copies = new Map<string, Promise<Payload>>();

  constructor(
    readonly presentation: Presentation,
    private readonly name: string,
    listener: Listener,
  ) {
    const { steps, renderers } = presentation;
    this.advice = [...presentation.advice];
    this.pictures = new PictureQueue(pdfPictureSource(steps, renderers), {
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
  sendPart(name: string, response: Response, isStage: boolean): boolean {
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
    const picture = pictureNamed(name);
    if (!picture) return false;
    const withdraw = this.pictures.ask(picture, {
      isStage,
      receive: (bytes) => this.sendPicture(response, page, picture, bytes),
    });
    response.on('close', withdraw);
    return true;
  }

  close(): Promise<void> {
    this.isClosed = true;
    this.pictures.close();
    return this.presentation.close();
  }

  private sendPicture(response: Response, page: Page, { tile }: Picture, bytes?: Buffer): void {
    // The page would keep a placeholder, but it asks again after an error.
    if (!bytes && this.isClosed) return void response.status(503).end();
    const body = bytes ?? (tile ? EMPTY_TILE : placeholderFor(page));
    response.writeHead(200, {
      'Content-Type': bytes ? 'image/webp' : 'image/svg+xml',
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control': bytes ? CACHE_FOREVER : 'no-store',
    });
    response.end(body);
  }
}

/** A tile that can't be drawn is transparent, so that the whole picture shows through it. */
const EMPTY_TILE = '<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';

/** Only the listed sizes and tiles exist, each under one name. */
function pictureNamed(name: string): Picture | undefined {
  const [step = 0, first = 0, column, row = 0] = name.match(/\d+/g)?.map(Number) ?? [];
  const tile = column === undefined ? undefined : { grid: first, column, row };
  const exists = tile
    ? GRIDS.some((grid) => grid === tile.grid && tile.column < grid && tile.row < grid)
    : SIZES.some((size) => size === first);
  const picture = { step, size: tile ? TILE_SIZE : first, tile };
  return exists && pictureName(picture) === name ? picture : undefined;
}
