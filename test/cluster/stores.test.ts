/** One contract, over both stores. */
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connectRedis } from '../../server/rooms/cluster/redis-connection.js';
import { createLogger } from '../../server/common/log.js';
import { emptyRoom } from '../../server/rooms/room/room.js';
import { FileStore } from '../../server/rooms/store/file-store.js';
import { RedisStore } from '../../server/rooms/store/redis-store.js';
import { ROOM_MIGRATIONS } from '../../server/rooms/store/room-migrations.js';
import { tempFolder } from '../support/folders.js';
import { startRedis } from '../support/programs.js';

const log = createLogger({ write: (line) => expect.unreachable(line) });

const SAMPLE = fileURLToPath(new URL('../samples/format-1/data', import.meta.url));
const SAMPLE_ROOM = 'Raum Ü/1';

/** The sample's room, as the release that wrote it would have put it in Redis. */
async function copySampleTo(url) {
  const folder = join(SAMPLE, 'rooms', fs.readdirSync(join(SAMPLE, 'rooms'))[0]);
  const read = (file) => [file.slice(0, -'.json'.length), fs.readFileSync(join(folder, file))];
  const { room: head, ...parts } = Object.fromEntries(fs.readdirSync(folder).map(read));
  const { epoch, version } = JSON.parse(head);
  const redis = await connectRedis(url);
  await redis.hset(`deckhand:room:${SAMPLE_ROOM}`, {
    stamp: `${epoch}:${version}`,
    head,
    ...parts,
  });
  redis.disconnect();
}

const PLACES = {
  files({ sample }) {
    const folder = tempFolder();
    if (sample) fs.cpSync(SAMPLE, folder, { recursive: true });
    return () => FileStore.open(folder, log);
  },
  async Redis({ sample }) {
    const { url } = await startRedis();
    if (sample) await copySampleTo(url);
    return async () => new RedisStore(await connectRedis(url), log);
  },
};

const stroke = (x) => ({ color: '#000000', points: [x, x] });
const roomNamed = (name) => ({ ...emptyRoom(name), epoch: 'first', version: 1, usedAt: 100 });
const changed = (room, fields) => ({ ...room, ...fields, version: room.version + 1 });

describe.each(Object.keys(PLACES))('%s', (place) => {
  async function start(options = {}) {
    const open = await PLACES[place](options);
    let store = await open();
    onTestFinished(() => store.close());
    const reopen = async () => {
      await store.close();
      return (store = await open());
    };
    return { store, reopen };
  }

  test('gives back a whole room after a restart, whatever its name', async () => {
    const { store, reopen } = await start();
    const rooms = ['main', 'MAIN', '../Raum Ü/1\0', '__proto__'].map((name, i) => ({
      ...roomNamed(name),
      step: i + 1,
      outline: [{ title: name, steps: 9, notes: '<p>Größe \ud83d</p>' }],
      ink: { 1: [stroke(1)], 7: [stroke(1)] },
    }));
    for (const room of rooms) expect(await store.save(room, undefined)).toBe(true);
    const reopened = await reopen();
    for (const room of rooms)
      expect(await reopened.load(room.name)).toEqual({ ...room, epoch: expect.any(String) });
    expect(await reopened.load('never saved')).toBeUndefined();
    expect(await reopened.count()).toBe(4);
    expect(new Set(await reopened.list())).toEqual(
      new Set(rooms.map(({ name }) => ({ name, usedAt: 100 }))),
    );
  });

  test('follows the outline and the ink as they come, go and come again', async () => {
    const { store, reopen } = await start();
    let room;
    for (const ink of [
      { 1: [stroke(1)], 2: [stroke(1)] },
      { 2: [stroke(1)] },
      {},
      { 3: [stroke(1)] },
    ]) {
      const next = changed(room ?? roomNamed('main'), {
        ink,
        outline: [{ title: JSON.stringify(ink), steps: 1 }],
      });
      await store.save(next, room);
      await store.flushed('main');
      expect(await store.load('main')).toEqual((room = next));
    }
    expect(await (await reopen()).load('main')).toMatchObject({
      ink: room.ink,
      outline: room.outline,
    });
  });

  test('of writers that start from the same room, exactly one wins', async () => {
    const { store } = await start();
    const room = roomNamed('main');
    await store.save(room, undefined);
    expect(await store.save(room, undefined)).toBe(false);
    const won = await Promise.all(
      [2, 3, 4].map((step) => store.save(changed(room, { step }), room)),
    );
    expect(won.filter(Boolean)).toHaveLength(1);
    expect((await store.load('main')).step).toBe(2 + won.indexOf(true));
  });

  test('removes a room, unless it has changed meanwhile', async () => {
    const { store, reopen } = await start();
    const old = roomNamed('main');
    const fresh = changed(old, { step: 2 });
    await store.save(old, undefined);
    await store.save(fresh, old);
    await store.remove(old);
    expect(await store.count()).toBe(1);
    await store.remove(fresh);
    const reopened = await reopen();
    expect([await reopened.load('main'), await reopened.list()]).toEqual([undefined, []]);
  });

  test('a room in format 1 opens with every field that a room has today', async () => {
    const { store } = await start({ sample: true });
    const room = await store.load(SAMPLE_ROOM);
    expect(Object.keys(room).sort()).toEqual(Object.keys(emptyRoom(SAMPLE_ROOM)).sort());
    expect(room).toMatchObject({ step: 3, outline: { length: 3 }, ink: { 2: { length: 1 } } });
  });

  test('migrations run in order, and only until the room is saved again', async () => {
    const released = ROOM_MIGRATIONS.length;
    onTestFinished(() => void (ROOM_MIGRATIONS.length = released));
    ROOM_MIGRATIONS.push(
      (head) => ({ ...head, rev: head.rev + 1 }),
      (head) => ({ ...head, rev: head.rev * 10 }),
    );
    const { store, reopen } = await start({ sample: true });
    const room = await store.load(SAMPLE_ROOM);
    expect(room.rev).toBe(100);
    expect(await store.save(changed(room, { step: 4 }), room)).toBe(true);
    expect(await (await reopen()).load(SAMPLE_ROOM)).toMatchObject({
      rev: 100,
      step: 4,
      outline: room.outline,
    });
  });

  test('keeps the first owner key', async () => {
    const { store, reopen } = await start();
    expect(await store.ownerKey('the first key offered')).toBe('the first key offered');
    expect(await (await reopen()).ownerKey('the second key offered')).toBe('the first key offered');
  });
});
