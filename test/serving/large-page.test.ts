import { expect, test } from 'vitest';
import { Markup } from '../../server/decks/html/page/html.js';
import { page, serve, TAG } from './support.js';

const shapes = (count) => '<path d="M1 2L3 4"/>\n<circle r="1"></circle>'.repeat(count / 2);

test('a drawing with more shapes than the limit is served whole, without its notes', async () => {
  const drawing = `<svg>${shapes(100_000)}<!-- Note: «a» -->${shapes(100_000)}<use href="b.svg#c"/>${shapes(10)}</svg>`;
  const index = page(`${drawing}<aside class="notes">«a»</aside>`);
  const { text } = await serve({ 'index.html': index });
  const expected = index
    .replace('<head>', `<head>${TAG}`)
    .replace('<!-- Note: «a» -->', '<!---->')
    .replace('«a»', '');
  expect((await text('/')) === expected).toBe(true);

  const markup = await Markup.ofPage(index);
  expect(markup.elements.length).toBeLessThan(2_000);
  expect(markup.named('use')).toHaveLength(1);
});

test.for([
  ['100,000 elements', '<i></i>'.repeat(100_001)],
  ['300,000 attributes', '<br a b c d e f g h i j>'.repeat(30_001)],
  ['25,000 elements inside one another', '<span>'.repeat(25_100)],
])('a page with over %s is refused', async ([limit, body]) => {
  await expect(serve({ 'index.html': page(body) })).rejects.toThrow(`more than ${limit}`);
});
