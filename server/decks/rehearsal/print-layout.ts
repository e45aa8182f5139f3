/** Runs in the page. Makes the first page of the next print show what the window does. */
export function layOutForPrint(): void {
  const [left, top] = [scrollX, scrollY];
  const [width, height] = [`${innerWidth}px`, `${innerHeight}px`];
  // A print starts at the document's top, so one that is scrolled is moved instead.
  const shift = left || top ? `position: relative; left: ${-left}px; top: ${-top}px` : '';
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(`
    @page { size: ${width} ${height} !important; margin: 0 !important }
    html { contain: size !important; overflow: clip !important; height: ${height} !important; ${shift} }
    * { break-before: auto !important; break-after: auto !important }`);
  document.adoptedStyleSheets = [...document.adoptedStyleSheets, sheet];

  // Engines answer these events by laying out all their slides for paper.
  const once = { capture: true, once: true };
  addEventListener('beforeprint', (event) => event.stopImmediatePropagation(), once);
  addEventListener(
    'afterprint',
    (event) => {
      event.stopImmediatePropagation();
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
      scrollTo({ left, top, behavior: 'instant' });
    },
    once,
  );
}
