import { expect, onTestFinished, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote, swipe, untilConnected } from '../support/phone.js';
import { startServer } from '../support/server.js';
import {
  button,
  expectShown,
  expectText,
  openViewer,
  previewFrame,
  startTalk,
  tapInMenu,
} from './talk.js';

/** A minute of silence, as a WAV file. */
function recording() {
  const rate = 8_000;
  const file = Buffer.alloc(44 + 60 * rate, 128);
  file.write('RIFF....WAVEfmt ');
  file.writeUInt32LE(file.length - 8, 4);
  // Format length; PCM in one channel; samples and bytes a second; one byte of eight bits a sample.
  [16, 0x1_0001, rate, rate, 0x8_0001].forEach((field, i) => file.writeUInt32LE(field, 16 + 4 * i));
  file.write('data', 36);
  file.writeUInt32LE(file.length - 44, 40);
  return file;
}

async function openStage(phone) {
  await tapInMenu(phone, 'Stage link');
  await expectText(phone, '#invitation-link').toContain('/stage?');
  const stage = await openPage(await phone.locator('#invitation-link').innerText());
  await button(phone, 'Done').tap();
  await expectText(phone, '#devices').toContain('Stage ·');
  await button(phone, 'Close').tap();
  return stage;
}

test('blackout blanks a viewer, and the remote says that it is on', async () => {
  const { server, phone } = await startTalk();
  const viewer = await openViewer(server);
  for (const state of ['visible', 'hidden']) {
    await button(phone, 'Blackout').tap();
    await viewer.getByRole('img', { name: /blanked the screen/ }).waitFor({ state });
    await phone.getByText('Blackout is on').waitFor({ state });
  }
});

test('the count of viewers in sync leaves out previews and the stage', async () => {
  const { server, phone } = await startTalk();
  await openStage(phone);
  await expectText(phone, '#audience').toBe('No viewers');
  await openViewer(server);
  const wanderer = await openViewer(server);
  await expectText(phone, '#audience').toBe('2 of 2 in sync');
  await wanderer.keyboard.press('Space');
  await expectText(phone, '#audience').toBe('1 of 2 in sync');
});

test('the stage link makes a stage, which moves the phone and shows the audience’s QR code', async () => {
  const { server, phone } = await startTalk();
  const stage = await openStage(phone);
  await tapInMenu(phone, 'Show audience QR code on the stage');
  const card = stage.getByRole('complementary', { name: /audience’s link/ });
  await card.getByRole('img', { name: /QR code/ }).waitFor();
  expect(await card.innerText()).toContain(`${server.browserUrl}/`);
  await button(phone, 'Hide QR').tap();
  await card.waitFor({ state: 'hidden' });

  await stage.keyboard.press('PageDown');
  await expectText(phone, '#position').toBe('Slide 2 of 4');
});

test('locking the audience brings back a viewer who was browsing', async () => {
  const { server, phone } = await startTalk();
  const viewer = await openViewer(server);
  await viewer.keyboard.press('Space');
  await expectShown(viewer).toBe('SLIDE-2');
  await button(phone, 'Menu').tap();
  expect(await phone.getByRole('radio', { name: 'Browse freely' }).isChecked()).toBe(true);
  await phone.getByRole('radio', { name: /Locked/ }).tap();
  await expectShown(viewer).toBe('SLIDE-1');
  await phone.getByRole('radio', { name: /Only what has been shown/ }).tap();
  await expect.poll(async () => (await server.state()).browsing).toBe('shown');
});

test('play, seek and pause are mirrored, and the phone makes no sound', async () => {
  const slides = `<section><h2>SLIDE-1</h2><audio src="a.wav"></audio><video src="a.wav"></video></section>
    <section><h2>SLIDE-2</h2></section>`;
  const { server, phone } = await startTalk({ slides, files: { 'a.wav': recording() } });
  const viewer = await openViewer(server);
  const player = (page, tag = 'audio') =>
    page
      .locator(tag)
      .evaluate(({ paused, muted, currentTime }) => ({ paused, muted, currentTime }));

  await expectText(phone, '#media-time').toBe('0:00 / 1:00');
  await phone.getByRole('slider', { name: 'Seek' }).tap();
  await expect.poll(async () => (await player(viewer)).currentTime).toBeCloseTo(30, -0.5);
  await button(phone, 'Play audio').tap();
  await expect.poll(() => player(viewer)).toMatchObject({ paused: false, muted: true });
  expect(await player(previewFrame(phone))).toMatchObject({ muted: true });
  await button(phone, 'Pause audio').tap();
  await expect.poll(() => player(viewer)).toMatchObject({ paused: true });

  await phone.getByRole('button', { name: /Switch recording/ }).tap();
  await button(phone, 'Play video').tap();
  await expect.poll(() => player(viewer, 'video')).toMatchObject({ paused: false });
  await expect
    .poll(() => player(previewFrame(phone), 'video'))
    .toMatchObject({ paused: false, muted: true });
  await swipe(phone, 'left');
  await phone.getByRole('slider').waitFor({ state: 'hidden' });
});

test('the timer survives a reload, ignores the phone’s clock, pauses and resets', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  await phone.getByRole('button', { name: 'Start timer' }).tap();
  await expectText(phone, '#elapsed').not.toBe('0:00');
  await phone.addInitScript(() => {
    const { now } = Date;
    Date.now = () => now() + 3_600_000;
  });
  await phone.reload();
  await phone.getByRole('button', { name: 'Pause timer' }).waitFor();
  expect(await phone.locator('#elapsed').innerText()).toMatch(/^(?!0:00)[01]:\d\d$/);
  await phone.getByRole('button', { name: 'Pause timer' }).tap();
  await phone.getByRole('button', { name: 'Start timer' }).waitFor();
  await tapInMenu(phone, 'Reset timer', 'Reset timer');
  await expectText(phone, '#elapsed').toBe('0:00');
});

test('a target length counts down, then warns by colour and in words', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  await button(phone, 'Menu').tap();
  await phone.getByLabel('Target length').fill('20');
  await button(phone, 'Set').tap();
  await expectText(phone, '#time-left').toBe('20:00 left');
  await phone.getByRole('button', { name: 'Start timer' }).tap();
  await expectText(phone, '#elapsed').not.toBe('0:00');

  const colour = () => phone.locator('#timer').evaluate((timer) => getComputedStyle(timer).color);
  const colours = new Set([await colour()]);
  // The phone goes by the server's clock, which is this process's.
  const { now } = Date;
  onTestFinished(() => void (Date.now = now));
  Date.now = () => now() + 17 * 60_000;
  await phone.reload();
  await expectText(phone, '#announcement').toMatch(/^2:\d\d left$/);
  colours.add(await colour());
  await server.command({ type: 'timer-target', targetMs: 500 });
  await expectText(phone, '#time-left').toMatch(/over$/);
  await expectText(phone, '#announcement').toBe('Time is up');
  expect(colours.add(await colour()).size).toBe(3);
});

test('on plain HTTP the first swipe starts the video that keeps the screen awake', async () => {
  const server = await startServer({ open: true });
  const phone = await openPage(undefined, PHONE);
  await phone.addInitScript(() => {
    const { play } = HTMLMediaElement.prototype;
    HTMLMediaElement.prototype.play = function () {
      window.keepAwakeVideo = this;
      return play.call(this);
    };
  });
  await phone.goto(`${server.browserUrl}/remote`);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expect
    .poll(() => phone.evaluate(() => window.keepAwakeVideo.played.length))
    .toBeGreaterThan(0);
  await button(phone, 'Menu').tap();
  await expectText(phone, '#awake').toBe('The screen stays awake.');
});

test('where the screen can’t be kept awake, the pad says so', async () => {
  const server = await startServer({ open: true });
  const phone = await openPage(undefined, PHONE);
  await phone.addInitScript(() => {
    HTMLMediaElement.prototype.play = () => Promise.reject(new DOMException('', 'NotAllowedError'));
  });
  await phone.goto(`${server.browserUrl}/remote`);
  await button(phone, 'Next').tap();
  await expectText(phone, '#pad').toContain('can’t keep the screen awake');
});
