import { DECK_PARAMS } from '../../protocol/messages.js';
import type { FromPreview, MediaInfo, ToPreview } from '../../protocol/preview.js';
import type { Deck } from '../deck/deck.js';
import { warn } from '../log.js';
import { mediaIn, MediaSync } from '../media-sync.js';
import type { MoveTest } from '../page/autoplay.js';
import { signed } from '../page/signature.js';
import { silenceFrames } from '../page/silence-frames.js';
import { Silence } from '../page/silence.js';
import { pageParam } from '../settings.js';

const WATCH_MS = 250;

function describe(player: HTMLMediaElement): MediaInfo {
  // The remote needs the length for its slider.
  if (player.preload === 'none') player.preload = 'metadata';
  return {
    kind: player instanceof HTMLVideoElement ? 'video' : 'audio',
    duration: Number.isFinite(player.duration) ? player.duration : null,
  };
}

/** Runs the copy of the deck that the remote frames. An earlier release passes no `stopAutoplay`. */
export async function runPreview(
  server: URL,
  finding: Promise<Deck>,
  stopAutoplay?: (test: MoveTest) => void,
): Promise<void> {
  silenceFrames(new Silence());
  // A copy that was loaded with a ticket has private notes, so it only talks to a remote on the
  // server that sent it. Any other copy holds only what is public, so it talks to any remote, which
  // may have been opened under another of the server's names.
  const audience = pageParam(DECK_PARAMS.copy) ? server.origin : '*';
  const post = (message: FromPreview) => parent.postMessage(message, audience);
  const deck = await finding;
  deck.modes?.stopTimer?.();

  let step: number | undefined;
  let wanted: ToPreview | undefined;
  let cameTo: number | null = null;
  let shows = 0;
  let moving = false;
  const mediaSync = new MediaSync(deck, {
    now: Date.now,
    ready: () => !moving,
    wantsSound: () => false,
  });

  let lastView: string | undefined;
  function sendView(): void {
    if (step === undefined || moving) return;
    const { left, top, width, height } = deck.box();
    const view = { step, box: { left, top, width, height }, media: mediaIn(deck).map(describe) };
    const text = JSON.stringify(view);
    if (text !== lastView) post({ deckhand: 'view', ...view });
    lastView = text;
  }

  let outlinedLastStep: number | null | undefined;
  function sendOutline(): void {
    if (deck.lastStep() === outlinedLastStep) return;
    // A script has added slides, so the step may no longer be past the end.
    if (outlinedLastStep && wanted) void show(wanted);
    outlinedLastStep = deck.lastStep();
    deck.outline().then(
      (slides) => post({ deckhand: 'outline', slides: slides && slides.map(signed) }),
      ({ message }: Error) => warn(`the deck’s slides can’t be listed. ${message}`),
    );
  }

  async function show(message: ToPreview): Promise<void> {
    const turn = ++shows;
    wanted = message;
    step = message.step;
    moving = true;
    await deck.goTo(step);
    if (turn !== shows) return;
    moving = false;
    cameTo = deck.shownStep();
    mediaSync.set(message.media);
    lastView = undefined;
    sendView();
  }

  /** Moves the deck back to the wanted step if it has moved by itself. */
  function stayOnStep(): void {
    if (moving || !wanted || !cameTo || (deck.shownStep() ?? cameTo) === cameTo) return;
    deck.modes?.stopTimer?.();
    void show(wanted);
  }

  stopAutoplay?.((run) => {
    const before = wanted && !moving && deck.shownStep();
    run();
    if (!before || deck.shownStep() === before) return false;
    stayOnStep();
    return true;
  });

  function onMessage(event: MessageEvent<ToPreview | null>): void {
    const { source, origin, data } = event;
    const fromRemote = source === parent && (audience === '*' || origin === audience);
    if (!fromRemote || data?.deckhand !== 'show') return;
    // A deck's own listener may throw at a message that isn't text.
    event.stopImmediatePropagation();
    if (data.step >= 1) void show(data);
  }

  addEventListener('message', onMessage, true);
  addEventListener('resize', sendView);
  setInterval(() => {
    stayOnStep();
    sendView();
    sendOutline();
  }, WATCH_MS);
  post({ deckhand: 'ready', engine: deck.engine });
  sendOutline();
}
