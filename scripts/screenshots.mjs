// Makes docs/images/ from a real talk with the demo deck. Run `npm run build` first.
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { createDeckhand } from '../dist/server/index.js';
import { CHROMIUM_FLAGS, toolPath } from './tools.mjs';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
/** The browser finds this made-up name on loopback. */
const ADDRESS = 'http://talk.test:1987/';
const PHONE = { viewport: { width: 390, height: 780 }, hasTouch: true, isMobile: true };
const LAPTOP = { viewport: { width: 1280, height: 800 } };
const PROJECTOR = { viewport: { width: 1280, height: 720 } };
/** Lets transitions end. */
const SETTLE_MS = 1_500;

const FRAMES = `
  body { margin: 0; font: 500 20px Inter, system-ui, sans-serif; color: #c9d4e0; }
  main { display: inline-flex; align-items: center; gap: 36px; padding: 36px; background: #1c2633; }
  figure { margin: 0; text-align: center; }
  img { display: block; margin-bottom: 14px; border: 8px solid #000; outline: 1px solid #46566a; }
  .phone { width: 300px; border-radius: 26px; }
  .laptop { width: 880px; border-radius: 12px; }
  .projector { width: 1000px; border-radius: 12px; }`;

async function open(url, device) {
  const page = await browser.newPage({ ...device, deviceScaleFactor: 2 });
  // A build machine's `system-ui` font is unlike any phone's or laptop's, so Inter is used instead.
  await page.addInitScript(() =>
    addEventListener('load', () => {
      for (const part of document.querySelectorAll('body, .panels')) {
        part.style.fontFamily = 'Inter, system-ui';
      }
    }),
  );
  await page.goto(url);
  return page;
}

async function figure(page, kind, caption) {
  await page.waitForTimeout(SETTLE_MS);
  const png = (await page.screenshot()).toString('base64');
  return `<figure><img class="${kind}" src="data:image/png;base64,${png}">${caption}</figure>`;
}

async function save(name, figures) {
  const page = await browser.newPage({ viewport: { width: 1_800, height: 900 } });
  await page.setContent(`<style>${FRAMES}</style><main>${figures.join('')}</main>`);
  await page.locator('main').screenshot({ path: `docs/images/${name}.png` });
  console.log(`docs/images/${name}.png`);
}

async function circleTallestBar(phone) {
  const preview = phone.frameLocator('#current iframe');
  const bar = await preview.locator('.chart p', { hasText: 'Thu' }).locator('i').boundingBox();
  for (let angle = 0; angle < 6.8; angle += 0.15) {
    const growth = 1 + angle / 50;
    await phone.mouse.move(
      bar.x + bar.width * (0.5 + 0.95 * growth * Math.sin(angle)),
      bar.y + bar.height * (0.2 - 0.28 * growth * Math.cos(angle)),
    );
    if (angle === 0) await phone.mouse.down();
  }
  await phone.mouse.up();
}

async function picturesAreReady(page) {
  const status = () =>
    page.evaluate(async () => (await (await fetch('_deckhand/steps/index.json')).json()).status);
  while ((await status()) !== 'ready') await page.waitForTimeout(SETTLE_MS);
}

async function photographAudience(remote) {
  const tap = (name) => remote.getByRole('button', { name }).first().tap();
  const reader = await open(`${ADDRESS}join`, PHONE);
  await tap('Slides');
  await tap('A front seat');
  const upright = await figure(reader, 'phone', 'Reading along');
  await reader.setViewportSize(LAPTOP.viewport);
  const laptop = await figure(reader, 'laptop', 'On a laptop');
  await reader.setViewportSize(PHONE.viewport);
  await reader.emulateMedia({ colorScheme: 'dark' });
  await tap('Polls & questions');
  await remote.getByRole('textbox').first().fill('Shall we go on?');
  await tap('Yes or no');
  await save('join', [upright, await figure(reader, 'phone', 'Answering'), laptop]);
}

async function photographTalk(deckhand) {
  const phone = await open((await deckhand.invite('remote')).url, PHONE);
  const stage = await open((await deckhand.invite('stage')).url, PROJECTOR);
  for (let viewers = 0; viewers < 3; viewers++) await open(ADDRESS, PHONE);
  const tap = (name) => phone.getByRole('button', { name }).tap();

  await phone.getByText(/^Slide 1 of/).waitFor();
  await picturesAreReady(phone);
  await tap('Menu');
  await phone.getByLabel('Target length').fill('20');
  await tap(/^Set$/);
  await tap('Start timer');
  await tap('Slides');
  await tap('One point at a time');
  await tap('Next');
  const talking = await figure(phone, 'phone', 'Talking');

  await tap('Slides');
  const jumping = await figure(phone, 'phone', 'Jumping');
  await tap('odd one out');
  await tap('Pen');
  await phone.waitForTimeout(SETTLE_MS);
  await circleTallestBar(phone);
  const drawing = await figure(phone, 'phone', 'Drawing');
  await tap('Pen');
  await save('hero', [
    await figure(stage, 'projector', 'The projector, and every screen in the audience'),
    await figure(phone, 'phone', 'Your phone'),
  ]);

  await tap('Menu');
  await save('remote', [talking, drawing, jumping, await figure(phone, 'phone', 'The menu')]);
  await tap('Close');
  await photographAudience(phone);
}

mkdirSync('docs/images', { recursive: true });
const data = mkdtempSync(join(tmpdir(), 'deckhand-screenshots-'));
const deckhand = await createDeckhand({
  deck: 'public/demo',
  data,
  publicUrl: ADDRESS,
  chrome: toolPath('chromium'),
  chromeFlags: CHROMIUM_FLAGS.join(' '),
});
const server = createServer(deckhand.app);
deckhand.attach(server);
await once(server.listen(0, '127.0.0.1'), 'listening');
const browser = await chromium.launch({
  executablePath: toolPath('chromium'),
  args: [
    `--host-resolver-rules=MAP talk.test 127.0.0.1:${server.address().port}, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
    '--no-proxy-server',
    '--disable-gpu',
  ],
});
try {
  await photographTalk(deckhand);
} finally {
  await browser.close();
  await deckhand.close();
  server.close();
  rmSync(data, { recursive: true });
}
