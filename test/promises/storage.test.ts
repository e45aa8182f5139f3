import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';

const SAMPLE = fileURLToPath(new URL('../samples/format-1', import.meta.url));
const pathsIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const roomFile = (folder) => pathsIn(folder).find((path) => path.endsWith('room.json'));
const warnings = ({ logs }) =>
  logs
    .map((line) => JSON.parse(line))
    .filter(({ level }) => level === 'warn')
    .map(({ msg }) => msg);
const health = async (server) => (await fetch(`${server.url}/healthz`)).text();

async function storedTalk() {
  const server = await startServer({ key: undefined });
  const { key: token } = JSON.parse(fs.readFileSync(join(server.data, 'owner.json'), 'utf8'));
  await server.post('/api/commands', {
    token,
    body: { type: 'outline', slides: [{ title: 'A', steps: 9 }] },
  });
  await server.post('/goto/5', { token });
  await server.stop();
  return server.data;
}

/** Makes it a minute since the room was last used, as a timer that was left for days is stopped. */
function turnClockBack(data) {
  vi.setSystemTime(JSON.parse(fs.readFileSync(roomFile(data), 'utf8')).usedAt + 60_000);
  onTestFinished(() => void vi.useRealTimers());
}

test('P2: data stored in format 1 opens whole', async () => {
  const data = tempFolder();
  fs.cpSync(join(SAMPLE, 'data'), data, { recursive: true });
  turnClockBack(data);
  const { room, key, token, idempotencyKey, heard } = JSON.parse(
    fs.readFileSync(join(SAMPLE, 'expected.json'), 'utf8'),
  );
  const server = await startServer({ data, key: undefined, expireDays: 0 });
  const remote = await server.connect({ room, token });
  for (const [event, expected] of Object.entries(heard))
    await expect.poll(() => remote.last(event)).toMatchObject(expected);
  const repeat = { token: key, headers: { 'Idempotency-Key': idempotencyKey } };
  await server.post(`/advance?room=${encodeURIComponent(room)}`, repeat);
  expect((await server.state(room)).step).toBe(heard.state.step);
  expect(warnings(server)).toEqual([]);
});

test('P2: data stored in format 2 opens whole, with the deck that it had left', async () => {
  const data = tempFolder();
  // The room of format 1, after its stage followed a link.
  fs.cpSync(join(SAMPLE, '../format-2/data'), data, { recursive: true });
  turnClockBack(data);
  const { room, token, heard, heardOnReturn } = JSON.parse(
    fs.readFileSync(join(SAMPLE, '../format-2/expected.json'), 'utf8'),
  );
  const server = await startServer({ data, expireDays: 0 });
  const remote = await server.connect({ room, token });
  const expectHeard = async (events) => {
    for (const [event, expected] of Object.entries(events))
      await expect.poll(() => remote.last(event)).toMatchObject(expected);
  };
  await expectHeard(heard);
  await server.command({ type: 'page', page: null }, room);
  await expectHeard(heardOnReturn);
  expect(warnings(server)).toEqual([]);
});

test('P2: a timer that a released version left running keeps its time, without the days since', async () => {
  const data = tempFolder();
  fs.cpSync(join(SAMPLE, '../format-2/data'), data, { recursive: true });
  const { usedAt, timer } = JSON.parse(fs.readFileSync(roomFile(data), 'utf8'));
  const { room, token } = JSON.parse(
    fs.readFileSync(join(SAMPLE, '../format-2/expected.json'), 'utf8'),
  );
  const server = await startServer({ data, expireDays: 0 });
  const remote = await server.connect({ room, token });
  const stopped = { elapsedMs: usedAt - timer.runningSince, runningSince: null };
  await expect.poll(() => remote.last('desk')?.timer).toEqual({ ...timer, ...stopped });
});

test('P2: only their owner can read the files', async () => {
  const { data } = await startCli(['--no-deck'], {
    key: null,
    data: join(tempFolder(), 'new/data'),
  });
  const paths = [data, ...pathsIn(data)];
  expect(paths).toContain(roomFile(data));
  expect(paths.filter((path) => fs.statSync(path).mode & 0o077)).toEqual([]);
});

test('P2: a file is replaced whole, never written in place', async () => {
  const server = await startServer();
  await server.post('/goto/2');
  const reader = fs.openSync(roomFile(server.data));
  onTestFinished(() => fs.closeSync(reader));
  await server.post('/goto/3');
  const stepIn = (file) => JSON.parse(fs.readFileSync(file, 'utf8')).step;
  expect([stepIn(reader), stepIn(roomFile(server.data))]).toEqual([2, 3]);
});

const outlineFile = (data) => pathsIn(data).find((path) => /[0-9a-f]{32}\.json$/.test(path));
const keyFile = (data) => join(data, 'owner.json');
const newer = (text) => text.replace(/"format":\d+/, '"format":99');

test.each([
  ['a room cut short', roomFile, (text) => text.slice(0, 50), 'damaged'],
  ['an empty room file', roomFile, () => '', 'damaged'],
  [
    'a room with a wrong field',
    roomFile,
    (text) => text.replace('"step":5', '"step":"five"'),
    'damaged',
  ],
  ['a changed outline', outlineFile, (text) => text.replace('9', '8'), 'damaged'],
  ['a newer room', roomFile, newer, 'a newer Deckhand'],
  ['a damaged key', keyFile, () => '{"format":1', 'damaged'],
  ['a newer key', keyFile, newer, 'a newer Deckhand'],
])('P2: %s is kept and reported, and the talk goes on', async (_, pick, spoil, cause) => {
  const data = await storedTalk();
  const spoiled = spoil(fs.readFileSync(pick(data), 'utf8'));
  fs.writeFileSync(pick(data), spoiled);
  const server = await startServer({ data, key: undefined, open: true });
  expect(await server.post('/goto/2')).toBe('2');
  await server.stop();
  expect(warnings(server)).toEqual([expect.stringContaining(cause)]);
  const kept = pathsIn(data).filter(
    (path) => path.includes('.kept-') && fs.statSync(path).isFile(),
  );
  expect(kept.map((path) => fs.readFileSync(path, 'utf8'))).toContain(spoiled);
});

test('P3: on a full disk the talk goes on, with a warning, and is saved once there is space', async () => {
  const server = await startServer();
  await server.post('/advance');
  const file = roomFile(server.data);
  // Writing to this device fails with ENOSPC. The store clears the link away, as if space were freed.
  fs.symlinkSync('/dev/full', `${file}.unfinished`);
  expect(await server.post('/advance')).toBe('3');
  expect(warnings(server)).toEqual([expect.stringContaining('the disk is full')]);
  await expect.poll(() => JSON.parse(fs.readFileSync(file, 'utf8')).step).toBe(3);
  await expect.poll(() => health(server)).toBe('ok');
});

test('P3: with a read-only data folder the talk starts where it was, with a warning', async () => {
  const data = await storedTalk();
  const folders = [data, dirname(roomFile(data))];
  for (const folder of folders) fs.chmodSync(folder, 0o500);
  onTestFinished(() => folders.forEach((folder) => fs.chmodSync(folder, 0o700)));
  // Root ignores permissions, unless it gives up the power to.
  const through =
    process.getuid() === 0
      ? ['setpriv', '--bounding-set=-dac_override', '--inh-caps=-dac_override']
      : [];
  const server = await startCli(['--no-deck'], { data, through, env: { TMPDIR: tempFolder() } });
  const { token } = await server.pair('remote');
  expect(await server.post('/advance', { token })).toBe('6');
  await expect
    .poll(() => server.stderr)
    .toMatch(/^Warning: Can't save to .*permission is denied.*\n$/);
  expect(await health(server)).toContain("Can't save");
});

test('P3: a data folder that cannot be made does not stop the talk', async () => {
  const server = await startServer({ data: '/proc/deckhand/data' });
  expect(await server.post('/advance')).toBe('2');
  expect(warnings(server)).toEqual([expect.stringContaining("Can't save")]);
});

test('P4: a server whose folder is taken from another host says so, and stops writing', async () => {
  const server = await startServer();
  await server.post('/advance');
  fs.writeFileSync(join(server.data, 'in-use'), 'a server elsewhere');
  await expect.poll(() => warnings(server)).toEqual([expect.stringContaining('another Deckhand')]);
  expect(await server.post('/advance')).toBe('3');
  expect(JSON.parse(fs.readFileSync(roomFile(server.data), 'utf8')).step).toBe(2);
});
