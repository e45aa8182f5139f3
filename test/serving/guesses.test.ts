/** Notes that are hidden in unusual ways, and the stage's copy of what is only guessed to be one. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDeck } from '../../server/cli/check/index.js';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { AS_STAGE, page, script, serve, smallDeck, warningsOf } from './support.js';

const fate = (text, deck) =>
  !text.includes('SECRET') ? 'taken' : warningsOf(deck).length > 0 ? 'warned' : 'left';
const styled = (css) =>
  page('<section><div class="notes">SECRET</div></section>', `<style>${css}</style>`);

test.for([
  ['taken', ':root{--a:var(--b);--b:none} .notes{display:var(--a)}'],
  ['taken', '.notes{display:var(--a, none)} body.show-notes{--a:block}'],
  ['taken', '.notes{position:absolute;left:-999em}'],
  ['taken', '.notes{text-indent:-200rem}'],
  ['taken', '.notes{position:absolute;clip:rect(0 0 0 0)}'],
  ['taken', '.notes{font-size:0}'],
  ['warned', '.notes{display:var(--set-by-a-script)}'],
  ['warned', ':root{--a:none} section:target{--a:block} .notes{display:var(--a)}'],
  ['warned', '.notes{height:0;overflow:hidden}'],
  ['warned', '.notes{transform:translateX(-200vw)}'],
  ['warned', '.notes{transform:scale(0)}'],
  ['warned', '.notes{color:transparent}'],
  ['warned', '@media (min-width:600px){.notes{display:none}}'],
  ['left', ':root{--a:none} section{--a:block} .notes{display:var(--a)}'],
  ['left', '.notes{margin:-4px 0;width:100%;font-size:0.6em;opacity:.8;color:var(--grey)}'],
])('%s: %s', async ([expected, css]) => {
  const { text, deck } = await serve({ 'index.html': styled(css) });
  expect(fate(await text('/'), deck)).toBe(expected);
});

test.for([
  ['taken', ':::notes\nSECRET\n:::endnotes'],
  ['taken', ':::notes\r\nSECRET\r\n:::end\r'],
  ['taken', '::: speaker-notes\n::: box\na\n:::\nSECRET\n:::'],
  ['taken', ':::notes\na\n\n---\n\nSECRET\n:::endnotes'],
  ['taken', '::: notes\nSECRET'],
  ['taken', '<!-- notes -->\nSECRET\n<!-- /notes -->'],
  ['taken', '{% notes %}\nSECRET\n{% endnotes %}'],
  ['taken', '```notes\nSECRET\n```'],
  ['warned', '@notes\nSECRET'],
  ['warned', '### Speaker notes\nSECRET'],
  ['left', '## Notes\nSECRET'],
  ['left', '```\n:::notes\nSECRET\n:::endnotes\n```'],
])('%s in Markdown: %j', async ([expected, note]) => {
  const files = { 'index.html': script('fetch("a.md")'), 'a.md': `ONE\n\n${note}\n\n---\n\nTWO` };
  const { text, deck } = await serve(files);
  expect(fate(await text('/a.md'), deck)).toBe(expected);
  expect(await text('/a.md')).toMatch(/^ONE\n[^]*\n\n---\n\nTWO$/);
});

test('a warning goes once the deck is mended', async () => {
  const { deck, folder } = await serve({ 'index.html': styled('.notes{color:transparent}') });
  expect(deck.advice).toHaveLength(1);
  writeFileSync(join(folder, 'index.html'), styled('.notes{display:none}'));
  await expect.poll(() => deck.advice).toEqual([]);
});

test("the stage's Markdown keeps guesses only", async () => {
  const markdown = ':::notes\nSECRET\n:::\n\nNote: GUESS';
  const { text } = await serve({ 'index.html': script('fetch("a.md")'), 'a.md': markdown });
  expect((await text(`/a.md${AS_STAGE}`)).trim()).toBe('Note: GUESS');
  expect((await text('/a.md')).trim()).toBe('Note:');
});

test("the stage has a quiz's answer from its first load until it is revoked", async () => {
  const slide = '<p class="note">ANSWER</p><aside class="notes">SECRET</aside>';
  const deck = tempFolder({
    'index.html': smallDeck([slide], '<style>.note{display:none}</style>'),
  });
  const server = await startServer({ deck });
  const link = await server.pairingLink('stage');
  const stage = await openPage(link);
  const remote = await server.connect({ token: (await server.pair('remote')).token });
  const paired = () => remote.last('desk')?.devices.find(({ role }) => role === 'stage');
  const slideText = () => stage.locator('section').textContent();
  expect(await slideText()).toBe('ANSWER');
  await expect.poll(() => paired()?.connected).toBe(true);
  await stage.reload();
  expect(await slideText()).toBe('ANSWER');

  const spent = new URL(link).searchParams.get('code');
  for (const query of ['', '?deckhand-stage=a', `?deckhand-stage=${spent}`]) {
    expect(await (await fetch(`${server.url}/${query}`)).text()).not.toMatch(/ANSWER|SECRET/);
  }
  await server.post(`/api/devices/${paired().id}`, { method: 'DELETE' });
  await stage.reload();
  expect(await slideText()).toBe('');
});

test("check counts the polls, and names those that can't open", async () => {
  const deck = tempFolder({
    'index.html': page(
      '<aside class="notes">Rating: How was it?</aside><p data-notes="Poll: Alone?\n- yes"></p><script>fetch("a.md")</script>',
    ),
    'a.md': 'A\n\n???\nPoll: Tea?\n- yes\n- no\n\n---\n\n:::notes\nWords: One word?\n:::endnotes',
  });
  const { outcome, report } = await checkDeck(deck, { keepNotes: false });
  expect(outcome.polls).toMatchObject({ ready: 3, faults: [{ question: 'Alone?' }] });
  expect(report).toMatch(/4 polls, of which 1 can't open[^]*The poll "Alone\?" can't open/);
});
