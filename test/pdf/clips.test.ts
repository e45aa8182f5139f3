import { readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { startLinks } from '../cli/support.js';
import { openPage, PHONE } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { openRemote } from '../support/phone.js';
import { makePdf } from './make-pdf.mjs';
import { expectPicture, load, present, sample } from './support.js';

const playerOn = (page) =>
  expect.poll(() =>
    page
      .locator('video')
      .evaluate(({ currentTime, muted }) => ({ hasPlayed: currentTime > 0, muted })),
  );

test('a .pptx’s clip plays from the remote’s bar, aloud on the stage, and a phone waits to be asked', async () => {
  const talk = await present(sample('embedded-video.pptx'));
  const stage = await openPage(await talk.pairingLink('stage'));
  const laptop = await openPage(talk.browserUrl);
  const phone = await openPage(talk.browserUrl, PHONE);
  const fetched = [];
  phone.on('request', (request) => request.url().includes('clip-') && fetched.push(request.url()));
  const remote = await openRemote(talk);
  await expect.poll(() => talk.state()).toMatchObject({ lastStep: 3 });
  await stage.keyboard.press('PageDown');
  await expectPicture(phone, 2);
  expect(await stage.locator('video').boundingBox()).toMatchObject({
    x: expect.closeTo(256, 0),
    width: expect.closeTo(768, 0),
  });

  await remote.getByRole('button', { name: 'Play video' }).first().tap();
  await playerOn(stage).toEqual({ hasPlayed: true, muted: false });
  await playerOn(laptop).toEqual({ hasPlayed: true, muted: true });
  expect(fetched).toEqual([]);
  await phone.getByRole('button', { name: 'Play video' }).tap();
  await playerOn(phone).toEqual({ hasPlayed: true, muted: true });
  expect([...stage.errors, ...phone.errors]).toEqual([]);
});

test('Beamer’s \\movie is served in its rectangle, a range at a time', async () => {
  const talk = await present(sample('latex/pdf-movie.pdf'));
  const { clips } = await talk.content(2);
  expect(clips).toMatchObject([{ kind: 'video', box: { x: 0.25, width: 0.5 } }]);
  const reply = await talk.part(clips[0].src, { headers: { Range: 'bytes=0-9' } });
  expect([reply.status, reply.headers.get('Content-Type')]).toEqual([206, 'video/webm']);
  expect((await talk.get('clip.webm')).status).toBe(404);
});

test('a PDF can name only media in its own folder, and what can’t be played is told', async () => {
  const clip = readFileSync(sample('latex/clip.webm'));
  const tracks = 'moov....hdlr........vide....stsd............hvc1';
  const hevc = Buffer.concat([Buffer.from([0, 0, 0, tracks.length + 4]), Buffer.from(tracks)]);
  const names = [
    'media/a.webm?autostart',
    '../outside.webm',
    'link.webm',
    'old.avi',
    'new.mp4',
    'notes.txt',
  ];
  const pages = names.map((name) => ({
    annotations: [`/Subtype /Link /Rect [0 0 360 200] /A << /S /Launch /F (${name}) >>`],
  }));
  const folder = tempFolder({
    'outside.webm': clip,
    'deck/talk.pdf': makePdf(pages),
    'deck/media/a.webm': clip,
    'deck/old.avi': 'x',
    'deck/new.mp4': hevc,
    'deck/notes.txt': 'x',
  });
  const path = join(folder, 'deck/talk.pdf');
  symlinkSync(join(folder, 'outside.webm'), join(dirname(path), 'link.webm'));
  const { clips, warned } = await load(path);
  expect(clips.byStep.map(({ length }) => length)).toEqual([1, 0, 0, 0, 1, 0]);
  expect(warned.split('\n')).toEqual([
    expect.stringContaining(`"../outside.webm" on page 2 is not in the deck's own folder`),
    expect.stringContaining(`"link.webm" on page 3 is not in the deck's own folder`),
    expect.stringContaining('on page 4 is a .avi file'),
    expect.stringContaining('on page 5 is encoded as HEVC'),
  ]);
});

test('the start page shows both halves of a page in doubt, and the choice outlasts a restart', async () => {
  const args = [sample('typst/left.pdf')];
  const server = await startCli(args);
  const page = await openPage(startLinks(server.stdout)[0]);
  const half = (name) => page.getByRole('button', { name: `The ${name} half` });
  await expect.poll(() => half('right').getAttribute('aria-pressed')).toBe('true');
  await expect
    .poll(() =>
      half('left')
        .locator('img')
        .evaluate((image) => image.naturalWidth),
    )
    .toBe(480);
  await page.evaluate(axe.source);
  expect((await page.evaluate(() => window.axe.run())).violations).toEqual([]);

  await half('left').click();
  await expect.poll(() => page.locator('#warnings').innerText()).not.toContain('doubt');
  const titleAt = async ({ url }) => /<title>(.*)</.exec(await (await fetch(url)).text())[1];
  expect(await titleAt(server)).toBe('NOTE-1 welcome');
  await server.kill();
  expect(await titleAt(await startCli(args, { data: server.data }))).toBe('NOTE-1 welcome');
});
