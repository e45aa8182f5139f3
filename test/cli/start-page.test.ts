import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { button, expectShown, expectText, revealDeck } from '../remote/talk.js';
import { openPage, PHONE } from '../support/browser.js';
import { spawnInTerminal, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { swipe, untilConnected } from '../support/phone.js';
import { claim, remoteLinks, startLinks, startOnNetwork } from './support.js';

const pairingLink = (page) => page.getByRole('link', { name: 'QR code that pairs a phone' });
const expectPairingLink = (page) => expect.poll(() => pairingLink(page).getAttribute('href'));

async function expectClean(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run());
  expect(
    violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id}: ${target}`)),
  ).toEqual([]);
  expect(page.errors).toEqual([]);
}

async function openTab(page, name) {
  const [tab] = await Promise.all([
    page.context().waitForEvent('page'),
    button(page, name).click(),
  ]);
  return tab;
}

test('from the start page to a first swipe, on a stage that needs no network', async () => {
  const server = await startOnNetwork({ wlan0: '192.168.1.7' }, [revealDeck()]);
  const page = await openPage(startLinks(server.stdout)[0]);
  await expectPairingLink(page).toBe(remoteLinks(server.stdout)[0]);
  const audience = page.getByRole('link', { name: 'QR code for the audience' });
  expect(await audience.innerText()).toBe(`http://192.168.1.7:${server.port}/join`);
  expect(page.url()).toBe(`${server.url}/start`);
  await expectClean(page);

  const stage = await openTab(page, 'Open the stage');
  await expectText(page, '#devices').toBe('Stage this computer');
  expect(new URL(stage.url()).origin).toBe(server.url);
  const presenter = await openTab(page, 'Presenter view');
  await expectText(page, '#devices').toContain('Presenter view this computer');
  await presenter.close();
  await expectText(page, '#devices').toBe('Stage this computer');

  const link = await pairingLink(page).getAttribute('href');
  const phone = await openPage(link.replace('192.168.1.7', 'talk.test'), PHONE);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expectShown(stage).toBe('SLIDE-2');
  await server.connect();
  await expectText(page, 'main').toMatch(/A phone has paired.*Remote Chrome.*1 viewer/s);
  await page.reload();
  await button(page, 'Pair another phone').waitFor();
  expect(await page.content()).not.toMatch(/#pair=|pairs a phone/);
  await expectClean(page);

  await button(page, 'Pair another phone').click();
  const another = await pairingLink(page).getAttribute('href');
  expect((await claim(server, another)).status).toBe(200);
  await pairingLink(page).waitFor({ state: 'detached' });
});

test('its link works once, for 15 minutes, and without it the page gives nothing away', async () => {
  const deck = tempFolder({ 'secret-plan.html': '<h1>Plan</h1>' });
  const server = await startOnNetwork({}, [join(deck, 'secret-plan.html'), '--open']);
  const [link] = startLinks(server.stdout);
  const page = await openPage(link);
  await expectText(page, 'body').toMatch(/secret-plan.*Only this machine.*With --open/s);

  server.child.stdin.write('o');
  await expect.poll(() => startLinks(server.stdout)).toHaveLength(2);
  const firstCode = await pairingLink(page).getAttribute('href');
  server.skipAhead(15 * 60_000);
  await expectPairingLink(page).not.toBe(firstCode);
  for (const address of [link, startLinks(server.stdout)[1], `${server.url}/start`]) {
    const stranger = await openPage(address);
    await expectText(stranger, 'main').toContain('needs a fresh link');
    expect(await stranger.content()).not.toMatch(/secret-plan|pair=|code=|--open/);
    if (address === link) await expectClean(stranger);
  }
  expect((await server.request('/api/start/status', { token: null })).status).toBe(401);

  await server.kill();
  await expectText(page, 'main').toMatch(/^Deckhand isn’t answering/);
});

test('when nobody gets through it says what to try, and it follows a change of network', async () => {
  const network = { en0: '10.1.2.3', en5: '192.168.5.5', utun3: '100.64.0.5' };
  const server = await startOnNetwork(network, ['--no-deck'], 'darwin');
  const page = await openPage(startLinks(server.stdout)[0]);
  await expectText(page, '#tag').toContain(`http://10.1.2.3:${server.port}/client.js`);
  expect(await page.locator('#help').isVisible()).toBe(false);
  server.skipAhead(20_000);
  await expectText(page, '#help').toMatch(
    /Not Secure Connection Warning.*address.*firewall.*System Settings.*hotspot.*--tunnel/s,
  );
  await expectClean(page);

  await button(page, '192.168.5.5 (en5)').click();
  await expectPairingLink(page).toContain(`http://192.168.5.5:${server.port}/remote#`);
  await button(page, '10.1.2.3 (en0)').waitFor();
  // A header stands in for another device, since macOS has no second loopback address.
  await fetch(`${server.url}/healthz`, { headers: { 'X-Forwarded-For': '10.1.2.9' } });
  await page.locator('#help').waitFor({ state: 'hidden' });

  server.setNetwork({ en0: ['192.0.0.2/255.255.255.255', '2001:db8::5'] });
  await expectPairingLink(page).toContain(`http://[2001:db8::5]:${server.port}/remote#`);
  await expectText(page, '#warnings').toContain('The address has changed to [2001:db8::5]');
  const link = await pairingLink(page).getAttribute('href');
  await expect.poll(() => server.stdout).toMatch(/The address has changed to \[2001:db8::5\]/);
  expect(remoteLinks(server.stdout).at(-1)).toBe(link);
  expect((await claim(server, link)).status).toBe(200);
  await expectText(page, '#warnings').toBe('');

  server.setNetwork({ en0: '169.254.9.9' });
  await expectText(page, '#warnings').toContain("probably can't reach 169.254.9.9");
});

test('it lists the files from outside the deck’s folder, until the deck no longer uses them', async () => {
  const deckWith = (head) => `<!doctype html><html lang="en"><title>Talk</title>${head}<h1>Hi</h1>`;
  const folder = tempFolder({
    'talk/index.html': deckWith('<link rel="stylesheet" href="../theme/dark.css">'),
    'theme/dark.css': 'h1 { color: navy }',
  });
  const server = await startOnNetwork({ wlan0: '192.168.1.7' }, [join(folder, 'talk')]);
  const page = await openPage(startLinks(server.stdout)[0]);
  await expectText(page, '#outside-files').toMatch(/theme.dark\.css$/);
  await expectClean(page);
  writeFileSync(join(folder, 'talk/index.html'), deckWith(''));
  await page.locator('#outside-files').waitFor({ state: 'detached' });
});

test('a deck’s own start folder is still served', async () => {
  const deck = tempFolder({ 'index.html': '<a href="start/">Go</a>', 'start/index.html': 'OURS' });
  const server = await startCli([deck]);
  expect(await (await fetch(`${server.url}/start/`)).text()).toContain('OURS');
});

test('on Windows the banner names curl.exe', async () => {
  const { stdout } = await startOnNetwork({ 'Wi-Fi': '10.0.0.5' }, ['--no-deck'], 'win32');
  expect(stdout).toMatch(/Next step curl\.exe -H "@\S+" http:/);
});

test('the browser opens from a terminal, but not with --no-browser or from a pipe', async () => {
  const folder = tempFolder({ browser: '#!/bin/sh\necho "$1" >> "$0.log"\n', 'browser.log': '' });
  const env = { BROWSER: join(folder, 'browser') };
  chmodSync(env.BROWSER, 0o755);
  const inTerminal = async (...flags) => {
    const args = ['--no-deck', '--port', '0', '--host', '127.0.0.1', ...flags];
    const terminal = spawnInTerminal(args, { env });
    await expect.poll(() => startLinks(terminal.stdout)).toHaveLength(1);
    terminal.child.stdin.write('m');
    await expect.poll(() => terminal.stdout).toMatch(/curl .*\/advance/);
    terminal.child.stdin.write('q');
    await terminal.exited;
    return startLinks(terminal.stdout)[0];
  };
  await startCli([], { env });
  await inTerminal('--no-browser');
  const link = await inTerminal();
  await expect.poll(() => readFileSync(`${env.BROWSER}.log`, 'utf8')).toBe(`${link}\n`);
});
