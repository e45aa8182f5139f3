import type { Room } from '../session.js';

export interface NoPreview {
  reason: string;
  fix: 'Give the address' | 'Confirm the address' | 'Change the address' | 'Try again';
}

/** Why a frame has not answered: its page has not loaded, or it has loaded and said nothing. */
export type FrameFailure = 'no-load' | 'no-answer';

/** Browsers let an HTTPS page frame plain HTTP only from this machine. */
export function isMixedContent(deck: URL): boolean {
  const local = /^(localhost|127\.[\d.]+|\[::1\])$/.test(deck.hostname);
  return location.protocol === 'https:' && deck.protocol === 'http:' && !local;
}

/** Why there is no preview, as exactly as a page can tell. Undefined while there may be one. */
export function whyNoPreview(
  { welcome, desk, audience }: Room,
  deck: URL | undefined,
  failure: FrameFailure | undefined,
): NoPreview | undefined {
  if (!welcome || !desk) return undefined;
  const viewed = audience?.suggestedDeckUrl;
  if (!deck) {
    return viewed
      ? { reason: `Is this your deck? ${viewed}`, fix: 'Confirm the address' }
      : { reason: 'Previews and notes need your deck’s address.', fix: 'Give the address' };
  }
  const explain = (cause: string): NoPreview => ({
    reason: `No preview: ${cause}`,
    fix: welcome.previewPath ? 'Try again' : 'Change the address',
  });
  if (isMixedContent(deck)) {
    return explain('the remote is on HTTPS and the deck on plain HTTP, which browsers block.');
  }
  if (!failure) return undefined;
  if (failure === 'no-load') return explain(`${deck.host} is slow or can’t be reached.`);
  if (welcome.previewPath) return explain('the deck didn’t start in a frame on this phone.');
  // Viewers have it open, so the page is there and has the tag.
  if (viewed === deck.origin + deck.pathname) {
    return explain(`${deck.host} forbids framing, or this phone can’t reach it.`);
  }
  return explain(`${deck.host} forbids framing, can’t be reached, or lacks the Deckhand tag.`);
}
