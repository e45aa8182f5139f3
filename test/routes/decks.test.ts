/** What belongs to a deck is kept for that deck. */
import { cpSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tempFolder } from '../support/folders.js';
import { startRedis } from '../support/programs.js';
import { KEY, startServer } from '../support/server.js';

const [APPLES, BIRDS] = [
  ['Apples', 'Orchards', 'Grafting', 'Cider'],
  ['Birds', 'Feathers', 'Nests', 'Songs'],
];
const html = (titles) =>
  `<!doctype html><title>Lecture</title>${titles.map((title) => `<section><h1>${title}</h1></section>`).join('')}</html>`;
const deckOf = (titles) => tempFolder({ 'index.html': html(titles) });
const outlineOf = (titles) => ({
  type: 'outline',
  slides: titles.map((title) => ({ title, steps: 1 })),
});
const stroke = { color: '#ff0000', points: [1, 1] };

async function giveTalk(server) {
  await server.command(outlineOf(APPLES));
  await server.post('/goto/3');
  await server.command({ type: 'ink', slide: 3, stroke });
  await server.command({ type: 'timer-target', targetMs: 60_000 });
}
const GIVEN = { step: 3, ink: [stroke], targetMs: 60_000 };
const FRESH = { step: 1, ink: undefined, targetMs: null };

async function progressOn(server) {
  const remote = await server.connect({ token: KEY });
  await expect.poll(() => remote.last('desk')).toBeDefined();
  const { targetMs } = remote.last('desk').timer;
  return { step: remote.last('state').step, ink: remote.last('ink')?.add, targetMs };
}

/** Returns a function that stops the last server, and starts another on the same store. */
function restarts(store = { data: tempFolder() }) {
  let server;
  return async (options) => {
    await server?.stop();
    return (server = await startServer({ ...store, ...options }));
  };
}

describe('a served deck', () => {
  test.each(['files', 'Redis'])('keeps its step, ink and timer, in %s', async (kind) => {
    const start = restarts(kind === 'Redis' ? { redis: (await startRedis()).url } : undefined);
    const [apples, birds] = [deckOf(APPLES), deckOf(BIRDS)];
    await giveTalk(await start({ deck: apples }));
    const other = await start({ deck: birds });
    expect(await progressOn(other)).toEqual(FRESH);
    await other.post('/advance');
    expect(await progressOn(await start({ deck: apples }))).toEqual(GIVEN);
    expect((await progressOn(await start({ deck: birds }))).step).toBe(2);
  });

  const edit = (folder, titles) => (
    writeFileSync(join(folder, 'index.html'), html(titles)),
    folder
  );
  const move = (folder) => {
    const moved = join(tempFolder(), 'moved');
    renameSync(folder, moved);
    return moved;
  };
  const copy = (folder) => {
    const copied = tempFolder();
    cpSync(folder, copied, { recursive: true });
    return copied;
  };
  test.each([
    ['edited', (deck) => edit(deck, [...APPLES, 'Pies']), GIVEN],
    ['moved', move, GIVEN],
    ['moved and edited', (deck) => edit(move(deck), [...APPLES, 'Pies']), GIVEN],
    ['copied as the start of another', (deck) => edit(copy(deck), [...APPLES, 'Pies']), FRESH],
    ['overwritten by another', (deck) => edit(deck, BIRDS), FRESH],
  ])('is recognised for what it is when %s', async (_, change, expected) => {
    const [start, deck] = [restarts(), deckOf(APPLES)];
    await giveTalk(await start({ deck }));
    expect(await progressOn(await start({ deck: change(deck) }))).toEqual(expected);
  });

  test('counts only viewers with its version as in sync, and takes no outline of another', async () => {
    const server = await startServer({ deck: deckOf(APPLES) });
    const { version } = (await server.state()).deck;
    for (const auth of [{ version }, { version: 'older' }, {}]) {
      (await server.connect(auth)).socket.emit('showing', 1);
    }
    await expect.poll(() => server.state()).toMatchObject({ viewers: 3, inSync: 2 });
    await server.command({ ...outlineOf(BIRDS), version: 'older' });
    expect(await server.state()).toMatchObject({ inSync: 2, lastStep: null });
  });
});

describe('a hosted deck', () => {
  const host = (server, url) => server.command({ type: 'deck-url', url });

  test('is known by its address, and its viewers are not in sync with another', async () => {
    const start = restarts();
    await giveTalk(await start({ deck: 'https://site.test/apples/' }));
    const server = await start({ deck: 'https://site.test/birds/' });
    expect(await progressOn(server)).toEqual(FRESH);
    for (const name of ['apples', 'birds']) {
      (await server.connect({ page: `https://site.test/${name}/` })).socket.emit('showing', 1);
    }
    await expect.poll(() => server.state()).toMatchObject({ viewers: 2, inSync: 1 });
    await host(server, 'https://site.test/apples/index.html#/2');
    expect(await progressOn(server)).toEqual(GIVEN);
  });

  test('is known by its outline at a new address, or with none', async () => {
    const server = await startServer();
    await giveTalk(server);
    await server.command(outlineOf(BIRDS));
    expect(await progressOn(server)).toEqual(FRESH);
    await host(server, 'https://site.test/birds/');
    await host(server, 'https://elsewhere.test/');
    await server.command(outlineOf(APPLES));
    expect(await progressOn(server)).toEqual(GIVEN);
  });
});
