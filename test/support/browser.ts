import { chromium } from 'playwright-core';
import { afterAll, onTestFinished } from 'vitest';
import { toolPath } from '../../scripts/tools.mjs';

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** Any `*.test` name is loopback, and no other name resolves: a test can't reach the internet. */
export const CHROMIUM_FLAGS = [
  '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
  '--no-proxy-server',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--disable-gpu',
  '--no-first-run',
];

let launched;
afterAll(async () => {
  await (await launched)?.close();
  launched = undefined;
});

/** A page on a device of its own, closed when the test ends. Uncaught errors gather in `page.errors`. */
export async function openPage(url, contextOptions = {}) {
  launched ??= chromium.launch({ executablePath: toolPath('chromium'), args: CHROMIUM_FLAGS });
  const browser = await launched;
  const context = await browser.newContext({
    viewport: { width: 1280, height: 720 },
    ...contextOptions,
  });
  onTestFinished(() => context.close());
  const page = Object.assign(await context.newPage(), { errors: [] });
  page.on('pageerror', (error) => page.errors.push(error.message));
  if (url) await page.goto(url);
  return page;
}
