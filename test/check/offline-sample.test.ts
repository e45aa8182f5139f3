import { fileURLToPath } from 'node:url';
import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

const SAMPLE = fileURLToPath(new URL('../samples/offline-1', import.meta.url));

test('the offline copy that format 1 wrote serves its deck, whose other site is long gone', async () => {
  const data = tempFolder();
  cpSync(`${SAMPLE}/data`, data, { recursive: true });
  const server = await startServer({ deck: `${SAMPLE}/deck`, data });
  const viewer = await openPage(server.browserUrl);
  const heading = viewer.locator('h1');
  expect(await heading.innerText()).toBe('From the copy');
  expect(await heading.evaluate((h1) => getComputedStyle(h1).color)).toBe('rgb(0, 128, 0)');
  expect(await viewer.evaluate(() => document.images[0].naturalWidth)).toBe(7);
  expect(server.logs.join()).not.toContain('offline copy in');
});
