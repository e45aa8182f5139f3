/** Slidev 0.42 can't share its packages with today's, so its sample is installed apart, once. */
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { CACHE } from '../../scripts/debian.mjs';
import { installPackages } from '../../scripts/npm-install.mjs';
import { serve } from '../serving/support.js';
import { openPage } from '../support/browser.js';
import { deckFolder, shownOn, viewsOf } from '../support/decks.js';
import { startServer } from '../support/server.js';
import { expectLateJoin, expectToFollow, openPreviews, startTalk } from './contract.js';

const SAMPLE = 'test/decks/slidev-2023';
const VIEWS = viewsOf('slidev-hash');
const sources = fs.readdirSync(SAMPLE).map((file) => fs.readFileSync(join(SAMPLE, file)));
const version = createHash('sha256').update(sources.join()).digest('hex').slice(0, 12);
const deck = join(CACHE, 'decks', version, 'slidev-2023');

beforeAll(() => {
  if (fs.existsSync(deck)) return;
  const workshop = `${deck}-workshop`;
  fs.cpSync(SAMPLE, workshop, { recursive: true });
  installPackages(workshop);
  const slidev = join(workshop, 'node_modules/.bin/slidev');
  execFileSync(slidev, ['build', 'slides.md', '--base', './'], { cwd: workshop, stdio: 'pipe' });
  fs.renameSync(join(workshop, 'dist'), deck);
  fs.rmSync(workshop, { recursive: true });
}, 600_000);

test('follows', async () => {
  const talk = await startTalk(deck, VIEWS);
  await expectToFollow(talk);
  await expectLateJoin(talk, 3);
  expect(talk.loads).toBe(1);
});

test.for(['0.42', 'of today'])("a move closes the stage's overview in Slidev %s", async (age) => {
  const server = await startServer({
    deck: age === '0.42' ? deck : await deckFolder('slidev-hash'),
  });
  const stage = await openPage(await server.pairingLink('stage'));
  await expect.poll(async () => (await server.state()).lastStep).toBe(VIEWS.length);
  await stage.keyboard.press('o');
  await expect.poll(() => shownOn(stage)).toContain('SLIDE-2');
  await server.post('/goto/5');
  await expect.poll(() => shownOn(stage)).toBe('SLIDE-3');
});

test('lists its slides, clicks and notes', async () => {
  const [preview] = await openPreviews(deck);
  const { slides } = await preview.told('outline');
  expect(slides.map(({ title, steps }) => `${title} ${steps}`).join()).toBe(
    'SLIDE-1 1,SLIDE-2 3,SLIDE-3 1,SLIDE-4 1,SLIDE-5 1',
  );
  expect(slides[2].notes).toContain('NOTE-3');
});

test('the banner says that its notes are compiled in', async () => {
  expect((await serve(deck)).deck.advice.map(({ what }) => what)).toEqual([
    expect.stringContaining("can't be hidden"),
  ]);
});
