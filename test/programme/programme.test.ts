import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test, vi } from 'vitest';
import { defaultDataFolder } from '../../server/common/options.js';
import { makePdf } from '../pdf/make-pdf.mjs';
import { tempFolder } from '../support/folders.js';
import { startRedis } from '../support/programs.js';
import { KEY, startServer } from '../support/server.js';

const pdf = (word) => makePdf([1, 2, 3, 4].map((page) => ({ title: `${word} ${page}` })));
const page = (title, body = '') => `<!doctype html><title>${title}</title><h1>${title}</h1>${body}`;

async function present(folder, names = [''], options = {}) {
  const [deck, ...moreDecks] = names.map((name) => join(folder, name));
  const server = await startServer({ deck, moreDecks, ...options });
  const list = async (token = KEY, query = '') =>
    JSON.parse(await server.post(`/api/decks${query}`, { method: 'GET', token }));
  return {
    ...server,
    list,
    names: async () => (await list()).map(({ name }) => name),
    show: (name, room) => server.command({ type: 'deck', name }, room),
    text: async (path = '/') => (await fetch(server.url + path)).text(),
    status: async (path) => (await fetch(server.url + path)).status,
  };
}

test('arguments keep their order, and each deck has a name of its own and a title', async () => {
  const folder = tempFolder({
    'z.pdf': pdf('Zebra'),
    'talk/index.html': page('Cats &amp; &lt;b&gt; dogs'),
    'week1/slides.pdf': pdf('One'),
    'week2/slides.pdf': pdf('Two'),
  });
  const given = ['z.pdf', 'talk', 'week1/slides.pdf', 'week2', 'talk/index.html'];
  const server = await present(folder, given);
  expect(await server.list()).toEqual([
    { name: 'z.pdf', title: 'z' },
    { name: 'talk', title: 'Cats & <b> dogs' },
    { name: 'week1/slides.pdf', title: 'slides' },
    { name: 'week2/slides.pdf', title: 'slides' },
  ]);
  expect(await server.text()).toContain('Zebra 1');
  await expect(present(folder, ['z.pdf', 'my', 'talk.pdf'])).rejects.toThrow(/not found.*quotes/);
});

test('a folder is in natural order, and takes documents that are copied in, but no HTML', async () => {
  const files = { '10.pdf': pdf('Ten'), '2.pdf': pdf('Two'), '3 web/index.html': page('Web') };
  const folder = tempFolder({ ...files, '~$2.pptx': 'a lock file' });
  const server = await present(folder);
  expect(await server.names()).toEqual(['2.pdf', '3 web', '10.pdf']);
  writeFileSync(join(folder, '4.pdf'), pdf('Four'));
  writeFileSync(join(folder, '5.html'), page('Script'));
  await server.show('4.pdf');
  expect(await server.text()).toContain('Four 1');
  rmSync(join(folder, '10.pdf'));
  expect(await server.names()).toEqual(['2.pdf', '3 web', '4.pdf']);
});

test.each([
  [{ 'index.html': page('Talk'), 'a.pdf': pdf('A'), 'b.pdf': pdf('B') }],
  [{ 'talk.pdf': pdf('Talk'), 'talk.tex': '', 'figure.pdf': pdf('Figure') }],
])('a folder that is one deck stays one: %#', async (files) => {
  const folder = tempFolder(files);
  const server = await present(folder);
  writeFileSync(join(folder, 'new.pdf'), pdf('New'));
  expect(await server.list()).toHaveLength(1);
  expect(await server.text()).toContain('Talk');
});

test('each of 35 identical decks keeps its step, ink, timer and results across a restart', async () => {
  const names = Array.from({ length: 35 }, (_, at) => `week ${at + 1}.html`);
  const folder = tempFolder(Object.fromEntries(names.map((name) => [name, page('Lecture')])));
  const first = await present(folder);
  const stroke = { color: '#ff0000', points: [1, 1, 9, 9] };
  await first.command({ type: 'ink', slide: 2, stroke });
  await first.command({ type: 'timer-target', targetMs: 60_000 });
  await first.command({ type: 'poll', question: 'First week?', options: ['Yes', 'No'] });
  for (const [at, name] of names.entries()) {
    expect(await first.show(name)).toBe(1);
    await first.command({ type: 'goto', step: at + 2 });
  }
  await first.stop();

  const server = await present(folder, [''], { data: first.data });
  const remote = await server.connect({ token: KEY });
  const results = () => server.post('/api/results', { method: 'GET' });
  await expect.poll(() => remote.last('desk')?.deckName).toBe('week 35.html');
  expect(remote.last('desk').timer.targetMs).toBe(null);
  expect(await results()).not.toContain('First week?');
  for (const [at, name] of [...names.entries()].reverse()) {
    expect(await server.show(name)).toBe(at + 2);
  }
  await expect.poll(() => remote.last('desk').timer.targetMs).toBe(60_000);
  await expect.poll(() => JSON.stringify(remote.last('ink'))).toContain('#ff0000');
  expect(await results()).toContain('First week?');
});

test("viewers get only the deck on show, even from the others' folder", async () => {
  const secondScreen = readFileSync(new URL('../pdf/samples/second-screen.pdf', import.meta.url));
  const folder = tempFolder({
    'a.html': page('A', '<img src="a.svg"><a href="b.html">b</a><a href="c.pdf">c</a>'),
    'a.svg': '<svg/>',
    'b.html': page('B', '<script src="b-notes.js"></script>'),
    'b-notes.js': 'var notes = "SECRET"',
    'b.md': 'SECRET',
    'c.pdf': secondScreen,
  });
  const server = await present(folder);
  expect(await server.status('/a.svg')).toBe(200);
  for (const path of ['/b.html', '/b-notes.js', '/b.md', '/c.pdf']) {
    expect(await server.status(path), path).toBe(404);
  }
  await server.show('c.pdf');
  const [, version] = /"version":"(\w+)"/.exec(await server.text());
  expect(await server.status(`/pages/${version}/1.json`)).toBe(200);
  await server.show('b.html');
  expect(await server.status('/b-notes.js')).toBe(200);
  for (const path of ['/a.html', '/a.svg', `/pages/${version}/1.json`]) {
    expect(await server.status(path), path).toBe(404);
  }
});

test('a bad file gets a sentence, and spoils nothing else', async () => {
  const folder = tempFolder({ '1.pdf': 'not a PDF', '2.pdf': pdf('Good'), '3.pdf': '' });
  const server = await present(folder);
  expect(server.logs.join()).toContain('1.pdf');
  await server.command({ type: 'goto', step: 3 });
  await expect(server.show('3.pdf')).rejects.toThrow(/answered 422: The deck "3\.pdf" is empty/);
  await expect(server.show('../2.pdf')).rejects.toThrow(/404: The programme has no deck named/);
  expect(await server.text()).toContain('Good 1');
  expect((await server.state()).step).toBe(3);
  writeFileSync(join(folder, '3.pdf'), pdf('Mended'));
  await server.show('3.pdf');
  expect(await server.text()).toContain('Mended 1');
});

test("only the programme's remotes choose, the last choice counts, and a repeat does nothing", async () => {
  const folder = tempFolder({ 'a.pdf': pdf('Alpha'), 'b.pdf': pdf('Beta'), 'c.html': page('C') });
  const server = await present(folder, ['a.pdf', 'b.pdf', 'c.html']);
  const choose = (name, { query = '', ...options }) =>
    server.request(`/api/commands${query}`, { body: { type: 'deck', name }, ...options });
  const { token } = await server.pair('remote', 'other');
  expect((await choose('b.pdf', { token, query: '?room=other' })).status).toBe(403);
  expect(await server.list(token, '?room=other')).toHaveLength(1);
  expect((await choose('b.pdf', { headers: { 'Deckhand-Deadline': '1' } })).ok).toBe(false);

  // The PDF is asked for first, and takes longer to open than the deck that is on show.
  const { socket } = await server.connect({ token: KEY });
  await Promise.all(
    ['b.pdf', 'a.pdf'].map((name) =>
      socket.emitWithAck('command', { command: { type: 'deck', name } }),
    ),
  );
  expect(await server.text()).toContain('Alpha 1');

  const once = { headers: { 'Idempotency-Key': 'one tap' } };
  await choose('b.pdf', once);
  expect(await server.text()).toContain('Beta 1');
  await server.show('c.html');
  await choose('b.pdf', once);
  expect(await server.text()).toContain('<h1>C</h1>');
  const { version } = (await server.state()).deck;
  await expect.poll(async () => (await server.state('other')).deck.version).toBe(version);
});

test("a deck's own tag doesn't take the screens out of the programme's room", async () => {
  const tag = '<script src="/client.js" data-room="mine"></script>';
  const folder = tempFolder({ 'a/index.html': page('A', tag), 'b.pdf': pdf('Beta') });
  expect(await (await present(folder, ['a', 'b.pdf'])).text()).not.toContain('data-room');
  expect(await (await present(folder, ['a'])).text()).toContain('data-room="mine"');
});

test('each deck is served with its own offline copy', async () => {
  vi.stubEnv('XDG_STATE_HOME', tempFolder());
  onTestFinished(() => void vi.unstubAllEnvs());
  const sample = fileURLToPath(new URL('../samples/offline-1', import.meta.url));
  const image = '<img src="http://cdn.test:44271/dot.svg">';
  const folder = tempFolder({ 'online/index.html': page('Online', image) });
  cpSync(join(sample, 'deck'), join(folder, 'saved'), { recursive: true });
  cpSync(join(sample, 'data'), defaultDataFolder(join(folder, 'saved')), { recursive: true });
  const server = await present(folder, ['online', 'saved']);
  expect(await server.text()).toContain(image);
  await server.show('saved');
  const [, copy] = /<img src="(?:\.\/)?([^"]*dot\.svg)"/.exec(await server.text());
  expect(await server.text(`/${copy}`)).toContain('<svg');
  await server.show('online');
  expect(await server.status(`/${copy}`)).toBe(404);
});

test('every server of a cluster follows a switch, also one that starts later', async () => {
  const folder = tempFolder({ 'a.pdf': pdf('Alpha'), 'b.pdf': pdf('Beta') });
  const { url: redis } = await startRedis();
  const [a, b] = [await present(folder, [''], { redis }), await present(folder, [''], { redis })];
  await a.command({ type: 'goto', step: 3 });
  const viewer = await b.connect();
  await a.show('b.pdf');
  await expect.poll(() => viewer.last('state').step).toBe(1);
  expect(await b.text()).toContain('Beta 1');
  const late = await present(folder, [''], { redis });
  expect(await late.text()).toContain('Beta 1');
  expect(await late.show('a.pdf')).toBe(3);
  for (const server of [a, b]) await expect.poll(() => server.text()).toContain('Alpha 1');
});
