import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { startBadNetwork } from '../support/bad-network.mjs';
import { openPage, PHONE } from '../support/browser.js';
import { startCli } from '../support/cli.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { swipe, untilConnected } from '../support/phone.js';
import { joinPicarones } from '../support/picarones.js';
import { freePort, makeCertificate, startNginx } from '../support/programs.js';
import { recordedSocket, startServer } from '../support/server.js';

async function startVenue() {
  const server = await startServer({ deck: await deckFolder('reveal6') });
  const network = await startBadNetwork(server.port);
  onTestFinished(network.close);
  const through = (url) => url.replace(`:${server.port}`, `:${network.port}`);
  return {
    server,
    network,
    async openViewer() {
      const viewer = await openPage(through(server.browserUrl));
      await expect.poll(async () => (await server.state()).inSync).toBe(1);
      return viewer;
    },
    async openPhone() {
      const phone = await openPage(through(await server.pairingLink('remote')), PHONE);
      await untilConnected(phone);
      await expect.poll(async () => (await server.state()).lastStep).toBe(7);
      return phone;
    },
  };
}

test('P5: a swipe whose answer is lost is sent again, and counts once', async () => {
  const { server, network, openPhone } = await startVenue();
  // Or the answer would come down the socket.
  network.webSockets = 'refused';
  const phone = await openPhone();
  network.losesReplyTo = /^POST \/advance/;
  await swipe(phone, 'left');
  const attempts = () => network.requests.filter((line) => line.includes('/advance')).length;
  await expect.poll(attempts).toBeGreaterThan(1);
  // Commands go in order, so once this one is in, the swipe is settled.
  await phone.getByRole('button', { name: 'Blackout' }).first().tap();
  await expect.poll(() => server.state()).toMatchObject({ blackout: true, step: 2 });
});

test('P5: a stalled request does not hold a swipe up', async () => {
  const { server, openPhone } = await startVenue();
  const phone = await openPhone();
  await phone.route('**/advance*', () => {});
  await swipe(phone, 'left');
  await swipe(phone, 'left');
  await expect.poll(async () => (await server.state()).step).toBe(3);
});

test('P6: a swipe that cannot be delivered is dropped visibly, and is refused if it turns up later', async () => {
  const { server, network, openPhone } = await startVenue();
  const phone = await openPhone();
  network.goSilent();
  await swipe(phone, 'left');
  await phone
    .locator('#pad')
    .getByText(/dropped/i)
    .waitFor();
  await expect.poll(() => phone.locator('#connection').innerText()).not.toBe('Connected');
  network.comeBack();
  await untilConnected(phone);
  const replies = await network.deliverHeld(/^POST \/advance/);
  expect(new Set(replies)).toEqual(new Set(['HTTP/1.1 409 Conflict']));
  expect((await server.state()).step).toBe(1);
  await swipe(phone, 'left');
  await expect.poll(async () => (await server.state()).step).toBe(2);
});

test('P7, P8: both ends notice a silent link, and the viewer catches up when the network returns', async () => {
  const { server, network, openViewer } = await startVenue();
  const viewer = await openViewer();
  network.goSilent();
  await server.post('/goto/5');
  await viewer.getByText(/reconnecting/i).waitFor();
  await expect.poll(async () => (await server.state()).viewers).toBe(0);
  expect(await shownOn(viewer)).toBe('SLIDE-1');
  network.comeBack();
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-3');
  await expect.poll(async () => (await server.state()).inSync).toBe(1);
});

test('P8: after a short gap that killed its socket, a viewer catches up and reconnects', async () => {
  const { server, network, openViewer } = await startVenue();
  const viewer = await openViewer();
  network.goSilent();
  await server.post('/goto/5');
  network.comeBack();
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-3');
  await server.post('/advance');
  await expect.poll(() => server.state()).toMatchObject({ step: 6, viewers: 1, inSync: 1 });
});

test('P7: the heartbeat that clients are given adds up to under 10 s', async () => {
  const server = await startServer();
  const handshake = await (await fetch(`${server.url}/socket.io/?EIO=4&transport=polling`)).text();
  const { pingInterval, pingTimeout } = JSON.parse(handshake.slice(1));
  expect(pingInterval + pingTimeout).toBeLessThan(10_000);
});

test('P9: a hall of 1,000 that reconnects at once gets in, while the speaker keeps moving', async () => {
  const first = await startCli();
  const eager = {
    reconnection: true,
    reconnectionDelay: 100,
    reconnectionDelayMax: 100,
    randomizationFactor: 0,
  };
  const hall = Array.from({ length: 1_000 }, () => recordedSocket(`${first.url}/live`, eager));
  const showing = (step) => hall.filter((viewer) => viewer.last('state')?.step === step).length;
  await expect.poll(() => showing(1), { timeout: 60_000 }).toBe(1_000);
  await first.kill();
  for (const { socket } of hall) socket.disconnect();
  const second = await startCli(['--no-deck'], { port: first.port, data: first.data });
  for (const { socket } of hall) socket.connect();
  for (let move = 0; move < 10; move++) await second.post('/advance');
  await expect.poll(() => showing(11), { timeout: 60_000 }).toBe(1_000);
  expect(second.stderr).toBe('');
});

test.each(['refused', 'swallowed'])(
  'P10: where WebSockets are %s, polling does the whole job',
  async (how) => {
    const { server, network, openViewer, openPhone } = await startVenue();
    network.webSockets = how;
    const viewer = await openViewer();
    const phone = await openPhone();
    await swipe(phone, 'left');
    await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
    await viewer.evaluate(() => (window.cornify_add = () => (document.title = 'cornified')));
    await server.post('/cornify');
    await expect.poll(() => viewer.title()).toBe('cornified');
    await expect.poll(() => phone.locator('#audience').innerText()).toContain('1 of 1');
  },
);

async function giveTalk(audienceUrl, remoteUrl) {
  const trusting = { ignoreHTTPSErrors: true };
  const viewer = await openPage(undefined, trusting);
  const framesHeard = [];
  viewer.on('websocket', (socket) =>
    socket.on('framereceived', ({ payload }) => framesHeard.push(payload)),
  );
  await viewer.goto(audienceUrl);
  const phone = await openPage(remoteUrl, { ...PHONE, ...trusting });
  await untilConnected(phone);
  for (let i = 0; i < 4; i++) await swipe(phone, 'left');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-3');
  await expect.poll(() => phone.locator('#notes').innerText()).toBe('NOTE-3');
  await expect.poll(() => framesHeard.join()).toContain('"step":5');
}

test.each([
  ['stripped', (config) => config],
  ['passed on', (config) => config.replace('http://deckhand/;', 'http://deckhand;')],
])(
  'P11: behind nginx as the docs configure it, with TLS and a sub-path that is %s',
  async (_, vary) => {
    const [port, { cert, key }] = [await freePort(), makeCertificate()];
    const root = `https://talk.test:${port}/live`;
    const server = await startServer({ deck: await deckFolder('reveal6'), publicUrl: root });
    const [, documented] = /```nginx\n(.*?)```/s.exec(readFileSync('docs/deployment.md', 'utf8'));
    const config = documented
      .replace('listen 443', `listen 127.0.0.1:${port}`)
      .replace(':1987', `:${server.port}`)
      .replace('/etc/ssl/talks.pem', cert)
      .replace('/etc/ssl/talks.key', key);
    await startNginx(vary(config), port);
    await giveTalk(root, (await server.deckhand.invite('remote')).url);
    expect((await joinPicarones(server, { room: 'main' }, '/live/')).greeting).toEqual({
      state: 4,
    });
  },
);

test('P11: --tls-cert and --tls-key serve HTTPS directly', async () => {
  const { cert, key } = makeCertificate();
  const server = await startCli([
    await deckFolder('reveal6'),
    '--tls-cert',
    cert,
    '--tls-key',
    key,
  ]);
  await giveTalk(
    /Audience +(https:\S+)/.exec(server.stdout)[1],
    /Remote +(https:\S+)/.exec(server.stdout)[1],
  );
});
