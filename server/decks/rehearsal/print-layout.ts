/**
 * Runs in the page, before the deck's scripts. It makes a print's first page show what the window
 * does, and keeps the print's events from the engine, which would lay out all its slides for paper.
 */
export function printAsOnScreen(): void {
  if (window !== top) return;
  let undo = () => {};

  addEventListener('beforeprint', (event) => {
    event.stopImmediatePropagation();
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
    undo = () => {
      document.adoptedStyleSheets = document.adoptedStyleSheets.filter((other) => other !== sheet);
      scrollTo({ left, top, behavior: 'instant' });
    };
  });

  addEventListener('afterprint', (event) => {
    event.stopImmediatePropagation();
    undo();
  });
}
