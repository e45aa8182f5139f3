import { expect, test } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';
import { openRemote, swipe, untilConnected } from '../support/phone.js';
import { startServer } from '../support/server.js';
import { button, expectStep, expectText, tapInMenu } from './talk.js';

async function expectHowToPair(phone, title) {
  await expectText(phone, '#gate h1').toMatch(title);
  await expectText(phone, '#gate').toMatch(
    /Press r in the terminal.*co-presenter.*deckhand invite/s,
  );
  expect(await phone.locator('#pad').isVisible()).toBe(false);
}

async function expectToDrive(phone, server, room) {
  const { step } = await server.state(room);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expectStep(server, room).toBe(step + 1);
}

test('a link pairs on plain HTTP, leaves the address, and lasts across a reload', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  expect(await phone.evaluate(() => isSecureContext)).toBe(false);
  expect(phone.url()).toBe(`${server.browserUrl}/remote`);
  await phone.reload();
  await expectToDrive(phone, server);
  expect(phone.errors).toEqual([]);
});

test('an unpaired phone says how to pair, and pairs when only the hash changes', async () => {
  const server = await startServer();
  const phone = await openPage(`${server.browserUrl}/remote`, PHONE);
  await expectHowToPair(phone, /is not paired/);
  await phone.goto(await server.pairingLink('remote'));
  await expectToDrive(phone, server);
});

test('a used link turns a stranger away, and lets the phone that used it carry on', async () => {
  const server = await startServer();
  const link = await server.pairingLink('remote');
  const phone = await openPage(link, PHONE);
  await untilConnected(phone);
  await expectHowToPair(await openPage(link, PHONE), /used or has expired/);

  await phone.goto('about:blank');
  await phone.goto(link);
  await expectToDrive(phone, server);
});

test('a link is kept for another try while the server is out of reach', async () => {
  const server = await startServer();
  const phone = await openPage(undefined, PHONE);
  await phone.route('**/api/devices*', (route) => route.abort());
  await phone.goto(await server.pairingLink('remote'));
  await expectText(phone, '#gate').toContain('can’t be reached');
  await phone.unrouteAll();
  await button(phone, 'Try again').tap();
  await expectToDrive(phone, server);
});

test('with storage blocked, a phone still pairs and survives a reload', async () => {
  const server = await startServer();
  const phone = await openPage(undefined, PHONE);
  await phone.addInitScript(() => {
    const get = () => {
      throw new DOMException('Access is denied.', 'SecurityError');
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get } });
  });
  await phone.goto(await server.pairingLink('remote'));
  await untilConnected(phone);
  await phone.reload();
  await expectToDrive(phone, server);
});

test('one phone keeps its pairings for two rooms apart', async () => {
  const server = await startServer();
  const room = 'Raum Ü/<b>1';
  const phone = await openRemote(server, { room });
  const roomAddress = phone.url();
  await phone.goto(`${server.browserUrl}/remote`);
  await expectHowToPair(phone, /is not paired/);
  await phone.goto(await server.pairingLink('remote'));
  await untilConnected(phone);

  await phone.goto(roomAddress);
  await expectToDrive(phone, server, room);
  expect((await server.state()).step).toBe(1);
});

test('an open server needs no pairing, and with no deck any page is the remote', async () => {
  const server = await startServer({ open: true });
  await expectToDrive(await openPage(`${server.browserUrl}/some/other/page`, PHONE), server);
});

test('a co-presenter is invited, is seen to move, and is revoked at once', async () => {
  const server = await startServer();
  const phone = await openRemote(server);
  await tapInMenu(phone, 'Invite co-presenter');
  await phone.getByRole('img', { name: 'QR code' }).waitFor();
  const link = await phone.locator('#invitation-link').innerText();
  await button(phone, 'Done').tap();

  const userAgent = 'Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) Safari/604.1';
  const guest = await openPage(link, { ...PHONE, userAgent });
  await expectToDrive(guest, server);
  await expectText(phone, '#moved-by').toContain('Safari on iPhone');
  await expectText(phone, '#hint').toBe('Last move: Safari on iPhone');

  await button(phone, 'Revoke Safari on iPhone').tap();
  await button(phone, 'Revoke').tap();
  await expectHowToPair(guest, /no longer paired/);
  await expectText(phone, '#devices').not.toContain('iPhone');

  await guest.goto(await server.pairingLink('remote'));
  await expectToDrive(guest, server);
});

test('the list says who is connected and who invited whom, and revoking can take those along', async () => {
  const server = await startServer();
  const ann = await server.pair('remote', 'main', 'Ann');
  const phone = await openRemote(server);
  const post = async (path, body, token) => {
    const headers = {
      'Content-Type': 'application/json',
      ...(token && { Authorization: `Bearer ${token}` }),
    };
    return (
      await fetch(server.url + path, { method: 'POST', headers, body: JSON.stringify(body) })
    ).json();
  };
  const { url } = await post('/api/pairings', { role: 'stage' }, ann.token);
  const code = new URL(url).searchParams.get('code');
  const { token } = await post('/api/devices', { code, name: 'Beamer' });
  await server.connect({ token, role: 'stage' });

  await button(phone, 'Menu').tap();
  await expectText(phone, '#devices').toMatch(
    /Ann\s+Remote · away.*Beamer\s+Stage · connected.*Invited by Ann/s,
  );
  await button(phone, 'Revoke Ann').tap();
  await button(phone, 'Revoke those too').tap();
  await expectText(phone, '#devices').not.toMatch(/Ann|Beamer/);
  await expectText(phone, '#devices').toContain('This device · connected');
});
