import { recall, remember } from './tab-storage.js';

const LONGEST_MS = 6_000;

/**
 * Hides a page that has reloaded for a new version of the deck. Its engine starts on the slide in
 * the address, which may be another one by now. Returns the function that shows it again, if it hid it.
 */
export function coverIfReloaded(): (() => void) | undefined {
  const css = recall('cover');
  if (!css) return;
  remember('cover', '');
  const { style } = document.documentElement;
  const uncover = () => (style.opacity = style.filter = '');
  style.cssText += css;
  setTimeout(uncover, LONGEST_MS);
  return uncover;
}
