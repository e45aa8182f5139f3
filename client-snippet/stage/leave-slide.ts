/** Takes full screen and the keyboard's focus back from a slide that the deck has left. */

const EMBEDS = 'iframe,object,embed';

/** `content` is the new slide's element, or the body where that isn't known. */
export function leaveFullscreen(content: Element): void {
  const full = document.fullscreenElement;
  if (!full || full.contains(content)) return;
  // When the slide's element is unknown, the full-screen element may be the deck's own container,
  // so only a video, a picture or an embed is taken out of full screen.
  if (content === document.body && !full.matches(`video,img,${EMBEDS}`)) return;
  document.exitFullscreen().catch(() => {});
}

/**
 * Removes the focus from a frame, or from a field on the previous slide (`before`). Either would
 * otherwise receive the clicker's keys.
 */
export function takeBackFocus(content: Element, before?: Element): void {
  const focused = document.activeElement;
  if (!(focused instanceof HTMLElement) || focused.contains(content)) return;
  let inner: Element = focused;
  while (inner.shadowRoot?.activeElement) inner = inner.shadowRoot.activeElement;
  const isFrame = inner.matches(EMBEDS);
  if (!isFrame && (content.contains(focused) || !before?.contains(focused))) return;
  const isInFront = document.hasFocus();
  (inner as HTMLElement).blur?.();
  if (isFrame && isInFront) window.focus();
}
