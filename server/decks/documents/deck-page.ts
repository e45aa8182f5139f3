/** The HTML page that shows a document, and the text and links that it fetches for each step. */
import type { DeckData, PageClip, PageContent } from '../../../protocol/pdf-deck.js';
import { escapeHtml } from '../../common/text.js';
import type { Page } from './pages.js';
import type { Presentation } from './presentation.js';

/** An outline may have 4 MB. Even at three bytes a character, this leaves most of that to the notes. */
const MOST_SEARCHED_CHARACTERS = 500_000;
const SAFE_SCHEMES = ['http:', 'https:', 'mailto:', 'tel:'];

export interface Copy {
  hasNotes: boolean;
  /** For the remote's search. */
  hasText: boolean;
  isStage: boolean;
}

export function deckPage(presentation: Presentation, name: string, copy: Copy): string {
  const { version, fingerprint, slides, steps, language } = presentation;
  const total = slides.reduce((sum, { text = '' }) => sum + text.length, 0);
  const longest =
    total > MOST_SEARCHED_CHARACTERS ? MOST_SEARCHED_CHARACTERS / slides.length : total;
  const data: DeckData = {
    version,
    ...(copy.isStage && { isStage: true }),
    ratios: steps.map(({ ratio }) => Number(ratio.toPrecision(6))),
    slides: slides.map(({ title, steps, notes, text }) => ({
      title,
      steps,
      ...(copy.hasNotes && { notes }),
      ...(copy.hasText && { text: text?.slice(0, longest) }),
    })),
  };
  return `<!doctype html>
<html lang="${/^[a-z]{2,3}(-\w+)*$/i.test(language) ? language : 'und'}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(slides[0]?.title || name)}</title>
<link rel="icon" href="_deckhand/icons/icon.svg">
<link rel="stylesheet" href="_deckhand/pdf-deck.css">
</head>
<body>
<script id="deck-data" type="application/json">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script src="_deckhand/pdf-deck.js"></script>
<script src="client.js" data-deckhand data-deckhand-version="${fingerprint}"></script>
</body>
</html>
`;
}

export function contentOf(
  { lines, links }: Page,
  steps: Page[],
  clips: PageClip[] = [],
): PageContent {
  return {
    ...(clips.length > 0 && { clips }),
    lines,
    links: links.flatMap(({ box, label, target }) => {
      if (typeof target === 'string') {
        const url = URL.parse(target.replace(/^www\./, 'https://www.'));
        if (!url || !SAFE_SCHEMES.includes(url.protocol)) return [];
        return { box, label: label || url.href, href: url.href };
      }
      // A link to a page that is not shown leads to the next one that is.
      const step = target < 0 ? 0 : steps.findIndex(({ index }) => index >= target) + 1;
      return step ? { box, label: label || `Page ${step}`, href: `#${step}` } : [];
    }),
  };
}
