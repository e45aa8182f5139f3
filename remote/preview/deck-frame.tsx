import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Media } from '../../protocol/messages.js';
import {
  PREVIEW_FRAME_NAME,
  type Box,
  type FromPreview,
  type ToPreview,
} from '../../protocol/preview.js';
import { useCounter } from '../../browser/store.js';
import { api } from '../session.js';
import { readReport } from './reports.js';

/** A projector's size, so that a deck lays itself out as the audience sees it. */
export const FRAME_BOX: Box = { left: 0, top: 0, width: 1280, height: 720 };

/**
 * A frame shares its thread with the pad, and a big deck is slow to turn. So while moves come less
 * than `gapMs` apart, the frame waits until there has been none for `restMs`.
 */
const QUICK_MOVES = { gapMs: 600, restMs: 250 };

export interface DeckFrameProps {
  name: 'current' | 'upcoming' | 'private';
  url: string;
  step: number;
  media?: Media | null;
  transform: string;
  onReport?: (report: FromPreview) => void;
  /** It is called for an error page too, as browsers don't say which has loaded. */
  onLoad?: () => void;
}

/**
 * One running copy of the deck, kept on `step`. To load it again, give it a new key: navigating
 * the same frame would add to the remote's history.
 */
export function DeckFrame({ name, url, step, media, transform, onReport, onLoad }: DeckFrameProps) {
  const iframe = useRef<HTMLIFrameElement>(null);
  /** The page may reload itself, and must be told the step each time. */
  const [timesReady, countReady] = useCounter();
  const [lastMove] = useState({ step, at: -Infinity });

  useLayoutEffect(() => {
    const hear = ({ source, data }: MessageEvent) => {
      const report = source && source === iframe.current?.contentWindow && readReport(data);
      if (!report) return;
      if (report.deckhand === 'ready') countReady();
      onReport?.(report);
    };
    addEventListener('message', hear);
    return () => removeEventListener('message', hear);
  });

  useLayoutEffect(() => {
    const now = performance.now();
    const isQuick = step !== lastMove.step && now - lastMove.at < QUICK_MOVES.gapMs;
    if (step !== lastMove.step) Object.assign(lastMove, { step, at: now });
    if (!timesReady) return;
    const onOwnClock = media ? { ...media, at: media.at + Date.now() - api.serverNow() } : null;
    const message: ToPreview = { deckhand: 'show', step, media: onOwnClock };
    // The deck's address may redirect to another origin, and a step is no secret.
    const post = () => iframe.current?.contentWindow?.postMessage(message, '*');
    const timer = setTimeout(post, isQuick ? QUICK_MOVES.restMs : 0);
    return () => clearTimeout(timer);
  }, [timesReady, step, JSON.stringify(media)]);

  return (
    <iframe
      ref={iframe}
      class={timesReady ? undefined : 'loading'}
      name={`${PREVIEW_FRAME_NAME}-${name}`}
      title={`Preview of the ${name} slide`}
      // The deck gets no dialogs or pop-ups, and can't navigate the remote away. It keeps its
      // origin, without which many engines fail.
      sandbox="allow-scripts allow-same-origin"
      allow="autoplay 'none'"
      aria-hidden="true"
      inert
      tabIndex={-1}
      width={FRAME_BOX.width}
      height={FRAME_BOX.height}
      style={{ transform }}
      src={url}
      onLoad={onLoad}
    />
  );
}

/** Some engines focus themselves, even when inert. The keyboard would then page a preview. */
export function keepFocusOutOfFrames(): void {
  let focused: EventTarget | null = null;
  addEventListener('pointerdown', () => (focused = null));
  addEventListener('focusin', ({ target }) => (focused = target));
  addEventListener('blur', () =>
    setTimeout(() => {
      const frame = document.activeElement;
      if (!(frame instanceof HTMLIFrameElement)) return;
      frame.blur();
      window.focus();
      if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    }),
  );
}
