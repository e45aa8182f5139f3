/**
 * The remote shows slides by framing the deck itself. Such a copy opens no socket and holds no
 * token: it talks to the remote by `postMessage` alone.
 */
import type { Media, Slide } from './messages.js';

/** A frame whose `window.name` starts with this is a preview. */
export const PREVIEW_FRAME_NAME = 'deckhand-preview';

/** In the frame's own CSS pixels. */
export interface Box {
  left: number;
  top: number;
  width: number;
  height: number;
}

export interface MediaInfo {
  kind: 'video' | 'audio';
  /** Seconds; null until known. */
  duration: number | null;
}

export type ToPreview = {
  deckhand: 'show';
  step: number;
  /** Played muted, with `at` converted to this device's clock. */
  media: Media | null;
};

export type FromPreview =
  /** After every load of the frame. The remote answers with `show`. */
  | { deckhand: 'ready'; engine: string }
  /** Null when the engine's slides can't be listed. Sent again if the deck changes. */
  | { deckhand: 'outline'; slides: Slide[] | null }
  /** After each `show`, and when the box or the slide's media change. */
  | { deckhand: 'view'; step: number; box: Box; media: MediaInfo[] };
