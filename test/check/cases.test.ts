/** Good decks that `check` must not fail, and what it may not claim of others. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { enginePath } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { keyedDeck, rehearse } from './support.js';

const SLIDES = ['<h1>Apples</h1>', '<h1>Pears</h1>', '<h1>Plums</h1>'];

function copyOf(name, files) {
  const folder = tempFolder(files);
  cpSync(join('test/cases', name), folder, { recursive: true });
  const page = readFileSync(join(folder, 'index.html'), 'utf8');
  for (const [, path] of page.matchAll(/"\/lib\/((@\w+\/)?[^/]+\/[^/]+)\//g)) {
    cpSync(enginePath(path), join(folder, 'lib', path), { recursive: true });
  }
  return folder;
}

test.for([
  ['space-plays-video', 5],
  ['shower-list-mode', 18],
  ['slidev-end-route', 5],
])('every step of %s is seen to follow', async ([name, steps]) => {
  const { outcome } = await rehearse(copyOf(name));
  expect(outcome.steps).toMatchObject({ byKey: steps, following: steps, allFollow: true });
});

test('a loading screen is no slide', async () => {
  const more = `all[0].classList.remove('active');
    const wait = document.body.appendChild(document.createElement('p'));
    wait.textContent = 'Loading…';
    setTimeout(() => { wait.remove(); show(0); }, 2000);`;
  const { outcome } = await rehearse(tempFolder({ 'index.html': keyedDeck(SLIDES, { more }) }));
  expect(outcome.steps).toMatchObject({ byKey: 3, following: 3, allFollow: true });
});

test('without its engine a deck is said not to start, and nothing that follows from that', async () => {
  const { outcome } = await rehearse(copyOf('engine-offline-notes'));
  expect(outcome.findings.map(({ what }) => what)).toEqual([
    expect.stringMatching(/^The deck does not start, and its script ".*reveal.js" did not load/),
    expect.stringMatching(/loads from the internet/),
  ]);
  expect(outcome.notes).toMatchObject({ hidden: 5, reachViewers: false });
});

test('notes are counted once, and only those of this talk', async () => {
  const other = { 'old/1.md': '# Old\n\n<!-- NOTES: from the talk of last year -->\n' };
  const { outcome } = await rehearse(copyOf('markdown-comment-notes', other));
  expect(outcome.notes.hidden).toBe(5);
});

test('text in a bundle that no step shows is warned of', async () => {
  const { report } = await rehearse(copyOf('notes-in-bundle'));
  expect(report).toMatch(/no step shows: "NOTE-1 look up .*" \(in "assets\/app.js"\)/);
  expect(report).not.toContain('no notes found');
});

test('a difference that does not come again is not held against the deck', async () => {
  const more = `all[1].firstChild.textContent = 'Dice ' + [1, 2, 3, 4].map(() => Math.random().toString(36)).join(' ');`;
  const { outcome } = await rehearse(tempFolder({ 'index.html': keyedDeck(SLIDES, { more }) }));
  expect(outcome.findings.filter(({ level }) => level === 'Problem')).toEqual([]);
  expect(outcome.findings[0].what).toMatch(/not known whether all steps follow/);
});
