import { appendFileSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { page, reveal, serve } from './support.js';

const FILES = {
  'index.html': reveal(
    '<section data-markdown="a.md"></section><img src="new.png">',
    '<link rel="stylesheet" href="a.css">',
  ),
  'a.md': '# One\n![](a.png)',
  'a.css': '@import "b.css";',
  'b.css': '',
  'a.png': '',
  'server.log': '',
};

const fingerprintOf = async (files) => (await serve(files)).deck.fingerprint();

test.for([
  ['index.html', true],
  ['a.md', true],
  ['b.css', false],
  ['a.png', false],
  ['new.png', false],
])('saving %s is a change', async ([name, changesSlides]) => {
  const { folder, changes, deck } = await serve(FILES);
  const before = deck.fingerprint();
  writeFileSync(join(folder, name), page('saved'));
  await expect.poll(() => changes).toHaveLength(1);
  expect(changes[0] !== before).toBe(changesSlides);
});

test('the fingerprint goes by content, so it holds between runs', async () => {
  expect(await fingerprintOf(FILES)).toBe(await fingerprintOf(FILES));
  expect(await fingerprintOf({ ...FILES, 'a.md': '# Two' })).not.toBe(await fingerprintOf(FILES));
});

test('saves by rename are seen, again and again', async () => {
  const { folder, changes, text } = await serve(FILES);
  for (const round of [1, 2, 3]) {
    writeFileSync(join(folder, 'saving'), page(`round ${round}`));
    renameSync(join(folder, 'saving'), join(folder, 'index.html'));
    await expect.poll(() => changes).toHaveLength(round);
    expect(await text('/')).toContain(`round ${round}`);
  }
});

test('a slow writer and a busy log cause one reload, of the whole page', async () => {
  const { folder, changes, get } = await serve(FILES);
  await get('/server.log');
  const whole = page('whole');
  const slowly = async (name, pieces) => {
    for (const piece of pieces) {
      appendFileSync(join(folder, name), piece);
      // The pace of the writer, which leaves time for a wrong reload.
      await sleep(700);
    }
  };
  await slowly('server.log', ['a', 'b']);
  writeFileSync(join(folder, 'index.html'), '');
  await slowly('index.html', [whole.slice(0, 30), whole.slice(30)]);
  await expect.poll(() => changes.length).toBeGreaterThan(0);
  expect(changes).toEqual([await fingerprintOf({ 'index.html': whole })]);
});

test('a build may remove the whole folder and make it again', async () => {
  const folder = join(tempFolder({ 'dist/index.html': page('one') }), 'dist');
  const { changes, warned, get } = await serve(folder);
  rmSync(folder, { recursive: true });
  expect(await get('/')).toMatchObject({ status: 503, headers: { refresh: '2' } });
  await expect.poll(() => warned).toEqual([expect.stringMatching(/not reloaded.*index\.html/)]);
  mkdirSync(folder);
  writeFileSync(join(folder, 'index.html'), page('two'));
  await expect.poll(() => changes).toHaveLength(1);
  expect((await get('/')).text).toContain('two');
});

test('the last of many images is watched too', async () => {
  const names = Array.from({ length: 300 }, (_, index) => `${index}.png`);
  const index = page(names.map((name) => `<img src="${name}">`).join(''));
  const { folder, changes } = await serve({ 'index.html': index });
  writeFileSync(join(folder, names.at(-1)), 'image');
  await expect.poll(() => changes).toHaveLength(1);
});
