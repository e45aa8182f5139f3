import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { MAIN, runCli, startCli } from '../support/cli.js';
import { deckFolder, shownOn } from '../support/decks.js';
import { openRemote, swipe, untilConnected } from '../support/phone.js';
import { needUnix } from '../support/needs.js';
import { joinPicarones } from '../support/picarones.js';
import { KEY } from '../support/server.js';

const restart = async (server, args, options) => {
  await server.kill('SIGKILL');
  return startCli(args, { port: server.port, data: server.data, ...options });
};

test('P1, P5: killed in mid-flow, a restart has every answered move, and a retried one counts once', async () => {
  let server = await startCli();
  let sent = 0;
  for (const movesBeforeKill of [1, 7, 20, 45, 90]) {
    const unanswered = new Set();
    const keys = [];
    const advance = (key) => server.post('/advance', { headers: { 'Idempotency-Key': key } });
    const keepSending = async () => {
      for (;;) {
        const key = `move ${++sent}`;
        unanswered.add(key);
        keys.push(key);
        await advance(key);
        unanswered.delete(key);
        if (keys.length - unanswered.size === movesBeforeKill) server.child.kill('SIGKILL');
      }
    };
    await Promise.allSettled([keepSending(), keepSending(), keepSending()]);
    server = await restart(server);
    expect(server.stderr).toBe('');
    expect((await server.state()).step).toBeGreaterThanOrEqual(1 + sent - unanswered.size);
    for (const key of keys) await advance(key);
    expect((await server.state()).step).toBe(1 + sent);
  }
});

test('P1: a Picarones move that has been echoed survives a kill', async () => {
  const server = await startCli();
  const client = await joinPicarones(server, { room: 'main', key: KEY });
  client.socket.once('message', () => server.child.kill('SIGKILL'));
  client.send({ state: 6 });
  await server.exited;
  expect((await (await restart(server)).state()).step).toBe(7);
});

test('P1: the made key, pairings, unused codes, the timer and the ink survive a kill', async () => {
  const first = await startCli(['--no-deck'], { key: null });
  const { key } = JSON.parse(readFileSync(`${first.data}/owner.json`, 'utf8'));
  const [, code] = /#pair=(\S+)/.exec(first.stdout);
  const [, stageCode] = /code=(\S+)/.exec(first.stdout);
  const { token } = JSON.parse(await first.post('/api/devices', { body: { code } }));
  const stroke = { color: '#00ff00', points: [1, 2, 3, 4] };
  for (const body of [
    { type: 'timer', action: 'start' },
    { type: 'ink', slide: 1, stroke },
  ]) {
    await first.post('/api/commands', { token, body });
  }
  const before = await first.connect({ token });
  await expect.poll(() => before.last('desk')?.timer.runningSince).toBeGreaterThan(0);

  const second = await restart(first, ['--no-deck'], { key: null });
  const after = await second.connect({ token });
  await expect.poll(() => after.last('desk')).toEqual(before.last('desk'));
  expect(after.last('ink')).toEqual({ slide: 1, keep: 0, add: [stroke] });
  expect(await second.post('/advance', { token: key })).toBe('2');
  expect(await second.post('/api/devices', { body: { code: stageCode } })).toContain('"stage"');
});

test('P1: the phone and a viewer carry on with no rescan and no reload', async () => {
  const args = [await deckFolder('reveal6')];
  const server = await startCli(args);
  const [phone, viewer] = [await openRemote(server), await openPage(server.browserUrl)];
  await swipe(phone, 'left');
  await expect.poll(() => shownOn(viewer)).toBe('SLIDE-2');
  for (const page of [phone, viewer]) await page.evaluate(() => (window.neverReloaded = true));
  await restart(server, args);
  await untilConnected(phone);
  await swipe(phone, 'left');
  await expect.poll(() => shownOn(viewer)).toBe('BUILD-2-1 SLIDE-2');
  for (const page of [phone, viewer])
    expect(await page.evaluate(() => window.neverReloaded)).toBe(true);
});

test('P4: a second server on the same data folder is refused, and the first goes on', async () => {
  const server = await startCli();
  const args = ['--no-deck', '--port', '0', '--host', '127.0.0.1', '--data', `${server.data}/.`];
  // CI names another version of Node here.
  const program = [process.env.TEST_OTHER_NODE ?? process.execPath, MAIN];
  const second = await runCli(args, { program });
  expect(second).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^Another Deckhand is using the data folder .*--data\.\n$/),
  });
  expect(await server.post('/advance')).toBe('2');
});

test.each(['SIGINT', 'SIGTERM'])(
  'P19: %s ends the process cleanly, with clients that never let go',
  async (signal) => {
    needUnix('signals');
    const server = await startCli();
    const [viewer, picarones] = [await server.connect(), await joinPicarones(server)];
    await server.connect({}, { transports: ['polling'] });
    picarones.socket.pause();
    await server.post('/goto/4');
    expect(await server.kill(signal)).toBe(0);
    expect(server.stderr).toBe('');
    await expect.poll(() => viewer.socket.connected).toBe(false);
    expect((await (await restart(server)).state()).step).toBe(4);
  },
);
