import type { Silence } from './silence.js';

/**
 * An embedded player ignores messages until it has started, which is some time after its frame has
 * loaded. So the request to mute is repeated after each of these delays.
 */
const ASK_AFTER_MS = [0, 300, 1_000, 2_500, 5_000];

/**
 * Asks a YouTube or Vimeo player to mute or unmute, since another site's frame can't be entered.
 */
function ask(frame: HTMLIFrameElement, audible: boolean): void {
  if (!/^https?:\/\/([\w-]+\.)*(youtube|youtube-nocookie|vimeo)\.com\//.test(frame.src)) return;
  const { origin } = new URL(frame.src);
  const message = origin.endsWith('vimeo.com')
    ? { method: 'setMuted', value: !audible }
    : { event: 'command', func: audible ? 'unMute' : 'mute', args: [] };
  frame.contentWindow?.postMessage(JSON.stringify(message), '*');
}

/** Extends a page's silence to its frames, now and whenever one loads. */
export function silenceFrames(silence: Silence, root: Document = document): void {
  const covered = new WeakSet<Document>();
  const cover = (frame: HTMLIFrameElement) => {
    const inner = frame.contentDocument;
    if (!inner?.defaultView) {
      for (const ms of ASK_AFTER_MS) setTimeout(() => silence.lifted || ask(frame, false), ms);
    } else if (!covered.has(inner)) {
      covered.add(inner);
      silence.cover(inner.defaultView);
      silenceFrames(silence, inner);
    }
  };
  root.querySelectorAll('iframe').forEach(cover);
  root.addEventListener(
    'load',
    ({ target }) =>
      (target as Element).localName === 'iframe' && cover(target as HTMLIFrameElement),
    true,
  );
}

export function tellEmbeddedPlayers(audible: boolean): void {
  for (const frame of document.querySelectorAll('iframe')) ask(frame, audible);
}
