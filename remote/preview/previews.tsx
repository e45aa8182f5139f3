import { useLayoutEffect, useState } from 'preact/hooks';
import { useCounter } from '../../browser/store.js';
import type { FromPreview } from '../../protocol/preview.js';
import { counted } from '../format.js';
import { placeOf, titleOf } from '../place.js';
import { askForDeckAddress } from '../screens/deck-address.js';
import { api, useRoom, useSessionEvent, type Room } from '../session.js';
import { recordings } from './media-bar.js';
import { isMixedContent, whyNoPreview, type FrameFailure } from './no-preview.js';
import { OutlineUpload } from './outline-upload.js';
import { usePicturePreview } from './picture-preview.js';
import { CurrentPreview, UpcomingPreview } from './slide-preview.js';

/** After these the remote says why there is no preview. A frame that answers later is still shown. */
const TIMEOUT_MS: Record<FrameFailure, number> = { 'no-load': 15_000, 'no-answer': 5_000 };

export function deckAddress({ welcome, desk, state }: Room): URL | undefined {
  if (!welcome?.previewPath) {
    return desk?.deckUrl ? new URL(state?.page ?? desk.deckUrl, desk.deckUrl) : undefined;
  }
  const entry = new URL(welcome.previewPath, api.server);
  return state?.page ? new URL(`.${state.page}${entry.search}`, api.server) : entry;
}

/** Follows one load of the deck, and gives the failure once the frame has been silent for too long. */
function useLoadProgress(loadKey: string) {
  const [loadedKey, setLoadedKey] = useState<string>();
  const [readyKey, setReadyKey] = useState<string>();
  const [failure, setFailure] = useState<FrameFailure>();
  const isReady = readyKey === loadKey;
  const feared = loadedKey === loadKey ? 'no-answer' : 'no-load';

  useLayoutEffect(() => {
    setFailure(undefined);
    if (isReady) return;
    const timer = setTimeout(() => setFailure(feared), TIMEOUT_MS[feared]);
    return () => clearTimeout(timer);
  }, [loadKey, feared, isReady]);

  // The speaker may return to an address that has loaded before, and that is a new load.
  useLayoutEffect(() => {
    setLoadedKey(undefined);
    setReadyKey(undefined);
  }, [loadKey]);

  return {
    isReady,
    failure,
    onLoad: () => setLoadedKey(loadKey),
    onReady: () => setReadyKey(loadKey),
  };
}

/**
 * The current step and the one after it. The current one is a copy of the deck, which also gives
 * the notes and plays the media. The other is a picture, or a second copy where there are none.
 */
export function Previews() {
  const room = useRoom();
  const [reloads, reload] = useCounter();
  const [outline] = useState(() => new OutlineUpload(reload));
  const deck = room.state && deckAddress(room);
  const url = deck && !isMixedContent(deck) ? deck.href : undefined;
  // With the version in it, a remote that was offline during a save loads the new slides too.
  const loadKey = `${url} ${room.state?.deck?.version} ${reloads}`;
  const { isReady, failure, onLoad, onReady } = useLoadProgress(loadKey);

  useLayoutEffect(() => {
    outline.forget();
    recordings.set([]);
  }, [loadKey]);
  useSessionEvent('refresh', reload);
  // After a reconnection, the network that failed the frames may be back.
  useSessionEvent('welcome', () => failure && reload());

  function hear(report: FromPreview): void {
    if (report.deckhand === 'outline') outline.offer(report.slides);
    else if (report.deckhand === 'view') recordings.set(report.media);
    else onReady();
  }

  const { step = 1, lastStep, media, blackout } = room.state ?? {};
  const stepAfter = (count: number) => Math.min(step + count, lastStep ?? Infinity);
  const upcoming = usePicturePreview(stepAfter(1), [stepAfter(2)]);
  const place = placeOf(room);
  const following = place?.slides[place.index + 1];
  const isAtEnd = place !== undefined && !following && !place.buildsLeft;
  const builds = place?.buildsLeft
    ? `: ${counted(place.buildsLeft, 'build')}${following ? ', then' : ''}`
    : '';
  const why = isReady || !room.state ? undefined : whyNoPreview(room, deck, failure);

  return (
    <section
      id="previews"
      class="previews"
      aria-label="Previews"
      data-loading={url !== undefined && !isReady}
    >
      <CurrentPreview {...{ url, loadKey, step, media, onLoad }} onReport={hear}>
        <p id="blackout-sign" class="cover blackout-sign" hidden={!blackout}>
          Blackout is on
        </p>
      </CurrentPreview>
      <div class="upcoming">
        <UpcomingPreview
          url={upcoming.needsDeck ? url : undefined}
          loadKey={loadKey}
          step={stepAfter(1)}
        >
          {upcoming.picture}
          <p id="deck-end" class="cover" hidden={!isAtEnd}>
            End of deck
          </p>
        </UpcomingPreview>
        <p class="caption">
          <span id="upcoming-kind">{!isAtEnd && `Next${builds}`}</span>{' '}
          <b id="upcoming-title" dir="auto">
            {following && titleOf(following, place.index + 1)}
          </b>
        </p>
      </div>
      <div id="no-preview" class="cover no-preview" hidden={!why}>
        <p id="no-preview-reason" role="status">
          {why?.reason}
        </p>
        <button
          id="no-preview-fix"
          onClick={room.welcome?.previewPath ? reload : askForDeckAddress}
        >
          {why?.fix}
        </button>
      </div>
    </section>
  );
}
