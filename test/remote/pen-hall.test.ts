import { expect, test } from 'vitest';
import { openJoin } from '../participation/support.js';
import { numbered, pdfFile } from '../pdf/support.js';
import { openPage, PHONE } from '../support/browser.js';
import { onPreview, untilConnected } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { stylusOn } from '../support/stylus.js';
import { button, expectText } from './talk.js';

test('/join shows a PDF being written on, with every point of a fast stylus, and keeps it', async () => {
  const server = await startServer({ deck: pdfFile(numbered(3)) });
  const reader = await openJoin(server);
  // Only a secure page, such as one on loopback, gets a stylus's coalesced events.
  const link = new URL(await server.pairingLink('remote'));
  link.hostname = '127.0.0.1';
  const tablet = await openPage(link.href, { ...PHONE, viewport: { width: 1024, height: 768 } });
  await untilConnected(tablet);
  await expectText(tablet, '#position').toBe('Slide 1 of 3');
  await button(tablet, 'Board').tap();
  await tablet.getByText('Board 1 of 1').waitFor();
  await reader.locator('.board').waitFor();

  const [first, ...zigzag] = await Promise.all(
    Array.from({ length: 9 }, (_, n) => onPreview(tablet, 0.1 * (n + 1), n % 2 ? 0.8 : 0.2)),
  );
  const stylus = await stylusOn(tablet);
  await stylus.down(first);
  await Promise.all(zigzag.map(stylus.move));
  await reader.locator('.ink.live path').waitFor();
  await stylus.up(zigzag.at(-1));
  const stored = reader.locator('.ink:not(.live) path');
  await stored.waitFor();
  const { boards } = JSON.parse(await server.post('/api/ink', { method: 'GET' }));
  const sides = boards[0][0].points.flatMap((y, at) => (at % 2 ? Number(y > 5_000) : []));
  expect(sides.join('').replace(/(.)\1+/g, '$1')).toBe('010101010');

  await server.command({ type: 'advance' });
  await expectText(reader, '#position').toBe('Slide 2 of 3');
  await reader.locator('.board').waitFor({ state: 'hidden' });
  await button(reader, 'Previous').tap();
  await button(reader, 'Show the board').tap();
  await stored.waitFor();
  expect(reader.errors).toEqual([]);
});
