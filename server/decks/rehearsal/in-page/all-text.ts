import type { PageText } from './readings.js';
import { drawn, seen } from './screen.js';
import { childrenOf, isContent, isElement, isText, tidy } from './tree.js';

const NOTE = /(^|[^a-z])(speaker|presenter)?-?notes?($|[^a-z])|speaker-?script/i;
/** An engine's menus and help, copies for screen readers, and what only a click brings up. */
const ENGINE_UI = `nav, button, select, textarea, details, dialog, video, audio, canvas, iframe, object,
  math, mjx-container, [aria-live], [role=dialog], [role=tabpanel], [role=tooltip], [role=menu],
  [class*=help i], [id*=help i], [class*=menu i], [id*=menu i], [class*=toolbar i], [class*=tooltip i],
  [class*=modal i], [class*=overlay i], [class*=fallback i], [class*=-osc], [class*=MathJax], [id*=MathJax],
  [class*=katex], .sr-only, .visually-hidden, .remark-notes-area, .remark-preview-area, .remark-pause`;

const SLIDE = 'h1, h2, h3, section, article, [class*=slide i], [class*=page i], .step';

export function allText(): PageText[] {
  const found: PageText[] = [];

  function read(element: Element, inNote: boolean): void {
    if (!isContent(element)) return;
    const isRoot = /^(html|body)$/.test(element.localName);
    const names = ['class', 'id', 'role'].map((name) => element.getAttribute(name) ?? '');
    const isNamed =
      element.localName === 'aside' ||
      (!isRoot && NOTE.test(`${element.localName} ${names.join(' ')}`));
    if (!isRoot && element.matches(ENGINE_UI)) return;
    const start = found.length;
    for (const { name, value } of element.attributes) {
      if (!name.startsWith('data-') || !NOTE.test(name) || !/\p{L}.*[\s\P{ASCII}]/u.test(value))
        continue;
      found.push({ text: tidy(value), isNote: true, opensSlide: false, wasShown: false });
    }
    const isNote = inNote || isNamed;

    for (const child of childrenOf(element)) {
      if (isElement(child)) read(child, isNote);
      else if (isText(child) && /\S/.test(child.data)) {
        const wasShown = seen.has(child) || (!isNote && drawn.has(child));
        found.push({ text: tidy(child.data), isNote, opensSlide: false, wasShown });
      }
    }
    const opening = element.matches(SLIDE) && found.slice(start).find((piece) => !piece.isNote);
    if (opening) opening.opensSlide = true;
    if (!isNamed || inNote) return;
    // A note is reported as one text, whatever its markup. If any of it shows, it is part of the
    // slide.
    const pieces = found.splice(start);
    if (pieces.some(({ wasShown }) => wasShown)) {
      for (const piece of pieces) found.push({ ...piece, isNote: false });
    } else if (pieces.length > 0) {
      const text = pieces.map((piece) => piece.text).join('\n');
      found.push({ text, isNote: true, opensSlide: false, wasShown: false });
    }
  }

  if (document.documentElement) read(document.documentElement, false);
  return found;
}
