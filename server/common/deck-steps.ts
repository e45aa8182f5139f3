/** What the picture service needs of a deck of any kind, and what it tells other servers. */
import type { RequestHandler } from 'express';
import type { AvailablePictures, NoPictures } from '../../protocol/pictures.js';

export type StepsIndex =
  Omit<AvailablePictures, 'version' | 'folder'> | Omit<NoPictures, 'deckUrl'>;

export interface StepFile {
  bytes: Buffer;
  type: 'image/webp' | 'image/svg+xml' | 'application/json';
  /** It stands in for a picture that couldn't be drawn, so browsers must not keep it. */
  isPlaceholder?: boolean;
}

export interface Asker {
  /** The projector's pictures are drawn before the audience's. */
  isStage: boolean;
  /** Aborted when the asker has gone. */
  signal: AbortSignal;
}

/** One version of a deck, as a list of steps. */
export interface DeckSteps {
  /** Names the folder of the steps' files. It differs whenever they may, and holds between servers. */
  readonly key: string;
  index(): StepsIndex;
  /**
   * A step's picture or content, by its name in the folder. Undefined if there is no such file.
   * Rejects with a `ProblemError` if it is worth asking again.
   */
  file(name: string, asker: Asker): Promise<StepFile | undefined>;
}

/** A deck's picture service, as the rest of the server knows it. */
export interface DeckPictures {
  /** Answers the addresses of protocol/pictures.ts, and calls `next()` for any other. */
  readonly handler: RequestHandler;
  /**
   * Only this starts the browser that takes pictures, so that no viewer can make the server run
   * one.
   */
  presenterConnected(): void;
  /** Takes a message from another server of the cluster. */
  hear(message: PictureMessage): void;
  /** A sentence for the speaker on what phones get, and why. */
  describe(): Promise<string>;
}

/** A server without pictures asks the cluster's others for a path, and any that has them answers. */
export type PictureMessage =
  | { wanted: string }
  | { path: string; file: (Omit<StepFile, 'bytes'> & { base64: string }) | null };
