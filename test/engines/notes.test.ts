/** What the remote shows as notes is what the server takes out. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { enginePath } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { openPreviews, startTalk, variantOf } from './contract.js';

const CASES = JSON.parse(readFileSync('test/cases/cases.json', 'utf8'));

function copyOfCase(name) {
  const folder = tempFolder();
  cpSync(join('test/cases', name), folder, { recursive: true });
  for (const file of ['reveal.js/dist/reveal.js', 'reveal.js/dist/reveal.css']) {
    cpSync(enginePath(file), join(folder, 'lib', file));
  }
  return folder;
}

async function notesOf(deck) {
  const { url } = await startServer({ deck });
  const [preview] = await openPreviews(deck);
  const { slides } = await preview.told('outline');
  return { forViewers: await (await fetch(url)).text(), slides };
}

// Notes in a bundle can't be hidden, so that case is among the tests of `check`.
test.for(CASES.filter(({ name }) => /^notes-in-(?!bundle)/.test(name)))(
  '$name',
  async ({ name, notes, hiddenOrWarned }) => {
    const { forViewers, slides } = await notesOf(copyOfCase(name));
    expect(forViewers).not.toContain('NOTE-');
    for (const note of notes ?? [hiddenOrWarned]) {
      expect(slides[Number(note.at(-1)) - 1].notes).toContain(note);
    }
  },
);

test.for(CASES.filter(({ name }) => name.startsWith('visible-')))(
  '$name',
  async ({ name, views }) => {
    const talk = await startTalk(copyOfCase(name), views);
    await talk.goTo(1, 2, 3);
  },
);

test('a deck-stage slide without text is listed by its label', async () => {
  const deck = await variantOf('deck-stage', (page) =>
    page.replace('<section><h2>SLIDE-2</h2>', '<section data-label="A map">'),
  );
  expect((await notesOf(deck)).slides[1].title).toBe('A map');
});

test('the remote gets every form that viewers lose, and nothing that they keep', async () => {
  const forms = `
    <style>.gone .note, body:not(.x) aside { display: none } .veiled { visibility: hidden }
      .notes.veiled { visibility: hidden } .notes.clear { opacity: 0 }</style>
    <p class="speaker_notes">TAKEN-1</p><div class="gone"><p class="note">TAKEN-2</p></div>
    <aside>TAKEN-3</aside><div class="notes veiled">TAKEN-4</div><div class="notes clear">TAKEN-5</div>
    <p data-speaker-notes="TAKEN-6 <b>">KEPT</p><div class="notes">KEPT</div><p class="note">KEPT</p>
    <script type="application/json" class="notes">{"say":["TAKEN-7"]}</script>
    <script>const presenterNotes = { 1: 'TAKEN-8' };</script>`;
  const deck = await variantOf('deck-stage', (page) => page.replace('SLIDE-1</h2>', `$&${forms}`));
  const { forViewers, slides } = await notesOf(deck);
  expect(forViewers).not.toContain('TAKEN');
  expect(forViewers.match(/KEPT/g)).toHaveLength(3);
  expect(slides[0].notes.match(/TAKEN-\d|KEPT/g).sort()).toEqual(
    [1, 2, 3, 4, 5, 6, 7, 8].map((number) => `TAKEN-${number}`),
  );
  expect(slides[0].notes).toContain('TAKEN-6 &lt;b&gt;');
  expect(slides[1].notes).toBe('');
});
