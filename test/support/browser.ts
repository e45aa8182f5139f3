import { chromium } from 'playwright-core';
import { afterAll, onTestFinished } from 'vitest';
import { CHROMIUM_FLAGS } from '../../scripts/tools.mjs';
import { needTool } from './needs.js';

export const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

let launched;
afterAll(async () => {
  await (await launched)?.close();
  launched = undefined;
});

/** A page on a device of its own, closed when the test ends. Uncaught errors gather in `page.errors`. */
export async function openPage(url, contextOptions = {}) {
  launched ??= chromium.launch({ executablePath: needTool('chromium'), args: CHROMIUM_FLAGS });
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
