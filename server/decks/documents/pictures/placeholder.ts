import { escapeHtml } from '../../../common/text.js';
import type { Page } from '../pages.js';

const WIDTH = 1000;
const LONGEST_TITLE = 45;

/** An SVG picture that stands in for a page that can't be drawn. */
export function placeholderFor({ number, ratio, bookmark, heading }: Page): string {
  const title = [...(heading.text || bookmark).replace(/\p{C}/gu, '')];
  const shown = title.slice(0, LONGEST_TITLE).join('') + (title.length > LONGEST_TITLE ? '…' : '');
  const height = Math.ceil(WIDTH / ratio);
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" text-anchor="middle">
<rect width="100%" height="100%" fill="#1c1f26"/>
<text x="50%" y="46%" font-size="36" fill="#fff">${escapeHtml(shown)}</text>
<text x="50%" y="56%" font-size="24" fill="#b8bfcc">Page ${number} could not be drawn</text>
</svg>`;
}
