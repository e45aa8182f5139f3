/**
 * What a person sees in a sample deck, whatever its engine: the markers (SLIDE-3, BUILD-2-1) on screen,
 * sorted and joined by spaces. Runs in the page: `await page.evaluate(onScreen)`.
 */
export function onScreen() {
  const seen = new Set();
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());) {
    const element = node.parentElement;
    // reveal.js repeats a slide's text, hidden builds included, in a clipped live region.
    if (element.closest('.reveal > [aria-live]')) continue;
    for (const match of node.data.matchAll(/(SLIDE|BUILD)(-\d+)+/g)) {
      const range = document.createRange();
      range.setStart(node, match.index);
      range.setEnd(node, match.index + match[0].length);
      const box = range.getBoundingClientRect();
      const [x, y] = [box.left + box.width / 2, box.top + box.height / 2];
      if (!box.width || x < 0 || y < 0 || x > innerWidth || y > innerHeight) continue;
      if (getComputedStyle(element).visibility !== 'visible') continue;
      let opacity = 1;
      for (let e = element; e; e = e.parentElement) opacity *= Number(getComputedStyle(e).opacity);
      if (opacity > 0.9) seen.add(match[0]);
    }
  }
  return [...seen].sort().join(' ');
}
