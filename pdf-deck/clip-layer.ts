/** Plays a step's videos, sounds and animated GIFs on top of its picture. */
import { create, place, setChildren } from '../browser/pictures/elements.js';
import { isPhone } from '../browser/pictures/sharpness.js';
import { folderOf, type DeckData, type PageClip } from '../protocol/pdf-deck.js';

/** With a clear poster, the page's own picture of the clip shows until it plays. */
const CLEAR_POSTER =
  'data:image/svg+xml,<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>';
const WHOLE = { x: 0, y: 0, width: 1, height: 1 };

export class ClipLayer {
  readonly element = create('div', { className: 'clips' });
  private frames = new Map<string, HTMLElement>();

  /** A clip that was on the step before, on the same slide, plays on. */
  show(clips: PageClip[], slide: number, { version, isStage = false }: DeckData): void {
    const before = this.frames;
    this.frames = new Map();
    for (const clip of clips) {
      const key = JSON.stringify([version, slide, clip.src, clip.box]);
      const frame = before.get(key) ?? frameFor(clip, folderOf(version) + clip.src, isStage);
      this.frames.set(key, frame);
      if (clip.autoplay && isStage) void play(frame.querySelector('video,audio'));
    }
    for (const [key, frame] of before) {
      if (!this.frames.has(key)) stopLoading(frame.querySelector('video,audio'));
    }
    setChildren(this.element, [...this.frames.values()]);
  }
}

const play = (player: HTMLMediaElement | null) => player?.play().catch(() => undefined);

function stopLoading(player: HTMLMediaElement | null): void {
  player?.removeAttribute('src');
  player?.load();
}

function frameFor(
  { kind, box, crop = WHOLE }: PageClip,
  src: string,
  isStage: boolean,
): HTMLElement {
  const frame = place(create('div', { className: 'clip' }), box);
  const { x, y, width, height } = crop;
  const uncropped = { x: -x / width, y: -y / height, width: 1 / width, height: 1 / height };
  if (kind === 'gif') {
    frame.append(place(create('img', { src, alt: '' }), uncropped));
    return frame;
  }

  const player =
    kind === 'video'
      ? create('video', { poster: CLEAR_POSTER, playsInline: true })
      : create('audio');
  player.preload = isStage ? 'auto' : 'none';
  // A hall's phones share one network, so each fetches the clip only when its owner taps the button.
  if (isStage || window.frameElement || !isPhone()) player.src = src;
  frame.append(place(player, uncropped));
  if (!window.frameElement) frame.append(buttonFor(player, kind, src));
  return frame;
}

function buttonFor(player: HTMLMediaElement, kind: string, src: string): HTMLElement {
  const button = create('button');
  function update(): void {
    const isPlaying = !player.paused && !!player.src;
    button.setAttribute('aria-label', `${isPlaying ? 'Pause' : 'Play'} ${kind}`);
    button.className = isPlaying ? 'playing' : '';
  }
  for (const type of ['play', 'playing', 'pause']) player.addEventListener(type, update);
  update();
  button.addEventListener('click', (event) => {
    // Any other click on the slide turns the page.
    event.stopPropagation();
    // After a pointer's click, Space should turn the page and not press the button again.
    if (event.detail > 0) button.blur();
    if (button.className === 'playing') return player.pause();
    player.src ||= src;
    void play(player);
  });
  return button;
}
