/** P13. Every caller against every route, command and socket message. */
import { describe, expect, test } from 'vitest';
import { LIVE_MESSAGES } from '../../server/rooms/transports/live.js';
import { PICARONES_MESSAGES } from '../../server/rooms/transports/picarones.js';
import { COMMAND_TYPES } from '../../server/rooms/room/schemas.js';
import { tempFolder } from '../support/folders.js';
import { joinPicarones } from '../support/picarones.js';
import { KEY, recordedSocket, startServer } from '../support/server.js';

const OWNER = ['owner'];
const REMOTES = [...OWNER, 'remote', 'anyone, on an open server'];
const PRESENTERS = [...REMOTES, 'stage'];
const STRANGERS = [
  'viewer',
  'wrong key',
  'revoked remote',
  "another room's remote",
  'unspent code',
  'preview ticket',
];
const EVERYONE = [...PRESENTERS, ...STRANGERS];

/** Express's own pattern for each route: who may call it, and an example if the pattern isn't one. */
const ROUTES = {
  '/advance': [PRESENTERS],
  '/recede': [PRESENTERS],
  '/reset': [PRESENTERS],
  '/goto{/:step}': [PRESENTERS, { path: '/goto/9' }],
  '/blackout': [PRESENTERS],
  '/refresh': [REMOTES],
  '/cornify': [REMOTES],
  '/api/commands': [PRESENTERS, { methods: ['POST'], body: { type: 'advance' } }],
  '/api/pairings': [REMOTES, { methods: ['POST'], body: { role: 'remote' } }],
  '/api/devices': [[], { methods: ['POST'], body: { code: 'made up' }, refusal: 410 }],
  '/api/devices/:id': [REMOTES, { methods: ['DELETE'], path: '/api/devices/SPARE' }],
  '/api/decks': [REMOTES, { methods: ['GET'] }],
  '/api/results': [REMOTES, { methods: ['GET'] }],
  '/api/results.csv': [REMOTES, { methods: ['GET'] }],
  '/join': [EVERYONE, { methods: ['GET'] }],
  '/api/rooms': [OWNER, { methods: ['GET'] }],
  '/metrics': [OWNER, { methods: ['GET'] }],
  ...Object.fromEntries(
    [
      '/api/state',
      '/api/ink',
      '/api/paging',
      '/healthz',
      '/token',
      '/client.js',
      '/master.js',
      '/remote',
      '/stage',
    ].map((path) => [path, [EVERYONE, { methods: ['GET'] }]]),
  ),
  '/_deckhand/*name': [EVERYONE, { methods: ['GET'], path: '/_deckhand/remote.js' }],
};

const COMMANDS = {
  advance: [PRESENTERS],
  recede: [PRESENTERS],
  reset: [PRESENTERS],
  goto: [PRESENTERS, { step: 9 }],
  blackout: [PRESENTERS],
  page: [PRESENTERS, { page: null }],
  uncover: [PRESENTERS, { what: 'link' }],
  outline: [PRESENTERS, { slides: [{ title: 'A', steps: 99 }] }],
  refresh: [REMOTES],
  cornify: [REMOTES],
  browsing: [REMOTES, { mode: 'locked' }],
  zoom: [REMOTES, { zoom: { x: 1, y: 1, scale: 2 } }],
  media: [REMOTES, { playback: { index: 0, playing: true, time: 0 } }],
  link: [REMOTES, { url: 'https://site.test/' }],
  timer: [REMOTES, { action: 'start' }],
  'timer-target': [REMOTES, { targetMs: 1_000 }],
  deck: [REMOTES, { name: 'talk' }],
  'deck-url': [REMOTES, { url: 'https://site.test/' }],
  ink: [REMOTES, { slide: 1, stroke: { color: '#000000', points: [1, 1] } }],
  'erase-ink': [REMOTES, { slide: 1, ids: ['gone'] }],
  'redo-ink': [REMOTES, { slide: 1 }],
  board: [REMOTES, { on: true }],
  'undo-ink': [REMOTES, { slide: 1 }],
  'clear-ink': [REMOTES, { slide: 1 }],
  poll: [REMOTES, { question: 'In a word?', kind: 'words' }],
  'poll-action': [REMOTES, { action: 'reveal' }],
  'strike-word': [REMOTES, { word: 'rude' }],
  questions: [REMOTES, { on: true }],
  'question-action': [REMOTES, { question: 'gone', action: 'dismiss' }],
  'dismiss-questions': [REMOTES],
  reactions: [REMOTES, { on: true }],
  'clear-results': [REMOTES],
  continue: [REMOTES],
  end: [REMOTES],
  plan: [REMOTES, { run: null }],
  'start-afresh': [REMOTES],
  'clear-run': [REMOTES, { run: 'gone' }],
};

const LIVE = {
  answer: [EVERYONE, { poll: 'none', choices: [0] }],
  ask: [EVERYONE, { text: 'Why?' }],
  upvote: [EVERYONE, { question: 'none', on: true }],
  pace: [EVERYONE, { pace: 'fast' }],
  react: [EVERYONE, { reaction: 'clap' }],
  'watch-questions': [EVERYONE, true],
  showing: [EVERYONE, 1],
  point: [PRESENTERS, { x: 1, y: 1 }],
  write: [REMOTES, { slide: 1, board: 0, stroke: { id: 'a', color: '#000000', points: [1, 1] } }],
  // Too late to change anything.
  command: [PRESENTERS, { command: { type: 'advance' }, deadline: 1 }],
};
const PICARONES = { state: [PRESENTERS, 8], pointat: [PRESENTERS, { x: 1, y: 1 }] };
const PRIVATE_EVENTS = ['desk', 'outline', 'audience', 'moderation'];

async function start(caller) {
  const deck = `${tempFolder({ 'talk/index.html': '<h1>Talk</h1>' })}/talk`;
  const server = await startServer({ deck, multiplex: true, open: caller.includes('open') });
  const witness = await server.connect({ token: KEY });
  const tokens = {
    owner: () => KEY,
    remote: async () => (await server.pair('remote')).token,
    stage: async () => (await server.pair('stage')).token,
    'wrong key': () => `${KEY}!`,
    "another room's remote": async () => (await server.pair('remote', 'other')).token,
    'unspent code': async () => (await server.pairingLink('remote')).split('#pair=')[1],
    'preview ticket': () => witness.last('welcome').previewPath.split('=')[1],
    async 'revoked remote'() {
      const { token, deviceId } = await server.pair('remote');
      await server.post(`/api/devices/${deviceId}`, { method: 'DELETE' });
      return token;
    },
  };
  const token = (await tokens[caller]?.()) ?? null;
  const changesMade = async () =>
    (await server.post('/metrics', { method: 'GET' })).match(/^deckhand_commands_total.*/gm);
  return { server, token, witness, changesMade };
}

test('P13: the tables leave nothing out', async () => {
  const { server } = await start('owner');
  const pathsIn = ({ stack = [] }) =>
    stack.flatMap((layer) => layer.route?.path ?? pathsIn(layer.handle));
  // Who may fetch the handout depends on whether it is shared, so it has tests of its own.
  const listed = [...Object.keys(ROUTES), '/handout.pdf', '/api/handout'];
  expect(new Set(listed)).toEqual(new Set(pathsIn(server.deckhand.app.router)));
  expect(new Set(Object.keys(COMMANDS))).toEqual(new Set(COMMAND_TYPES));
  expect(Object.keys(LIVE)).toEqual(Object.keys(LIVE_MESSAGES));
  expect(Object.keys(PICARONES)).toEqual(Object.keys(PICARONES_MESSAGES));
});

describe.each(EVERYONE)('P13: %s', (caller) => {
  test('routes and commands', async () => {
    const { server, token, changesMade } = await start(caller);
    const { deviceId } = await server.pair('stage');
    const commands = Object.entries(COMMANDS).map(([type, [allowed, fields]]) => [
      '/api/commands',
      [allowed, { methods: ['POST'], body: { type, ...fields } }],
    ]);
    if (PRESENTERS.includes(caller)) {
      const { socket } = await server.connect({ token, role: token ? undefined : 'remote' });
      for (const [type, [allowed, fields]] of Object.entries(COMMANDS)) {
        const answer = await socket.emitWithAck('command', { command: { type, ...fields } });
        expect(answer.code, `${type}, by socket`).toBe(
          allowed.includes(caller) ? undefined : 'forbidden',
        );
      }
    }
    for (const [pattern, [allowed, example = {}]] of [...Object.entries(ROUTES), ...commands]) {
      const { path = pattern, methods = ['GET', 'POST'], body, refusal } = example;
      for (const method of ['GET', 'POST', 'DELETE', 'PUT']) {
        const before = await changesMade();
        const sent = { method, token, body: method === 'GET' ? undefined : body };
        const { status } = await server.request(path.replace('SPARE', deviceId), sent);
        const what = `${method} ${path} ${body?.type ?? ''}`;
        if (!methods.includes(method)) expect([404, 405], what).toContain(status);
        else if (allowed.includes(caller)) expect(status, what).toBe(200);
        else expect(refusal ? [refusal] : [401, 403], what).toContain(status);
        if (status !== 200) expect(await changesMade(), what).toEqual(before);
      }
    }
  });

  test('/live', async () => {
    const { server, token, witness, changesMade } = await start(caller);
    const role = caller.includes('open') ? 'remote' : undefined;
    if (STRANGERS.includes(caller)) {
      await expect(server.connect({ token, role: 'remote' })).rejects.toMatchObject({
        data: { code: 'unpaired' },
      });
      if (token)
        return expect(server.connect({ token })).rejects.toMatchObject({
          data: { code: 'unpaired' },
        });
    }
    const before = await changesMade();
    const client = await server.connect({ token, role });
    for (const [event, [, data]] of Object.entries(LIVE)) client.socket.emit(event, data);
    client.socket.emit('advance');
    const forbidden = Object.values(LIVE).filter(([allowed]) => !allowed.includes(caller));
    await expect
      .poll(() => client.all('refused').map(({ code }) => code))
      .toEqual([...forbidden.map(() => 'forbidden'), 'invalid']);
    expect(await changesMade()).toEqual(before);
    await expectPointer(server, witness, LIVE.point[0].includes(caller));
    expect(PRIVATE_EVENTS.filter((event) => client.all(event).length > 0)).toEqual(
      REMOTES.includes(caller) ? PRIVATE_EVENTS : [],
    );
    expect('previewPath' in client.last('welcome')).toBe(REMOTES.includes(caller));
  });

  test('Picarones', async () => {
    const { server, token, witness } = await start(caller);
    const client = await joinPicarones(server, { room: 'main', key: token ?? undefined });
    for (const [field, [allowed, data]] of Object.entries(PICARONES)) {
      client.send({ [field]: data });
      if (!allowed.includes(caller))
        expect(await client.next()).toEqual({ error: expect.any(String) });
    }
    await expectPointer(server, witness, PICARONES.pointat[0].includes(caller));
    await expect
      .poll(async () => (await server.state()).step)
      .toBe(PICARONES.state[0].includes(caller) ? 9 : 1);
  });

  test('plain Socket.IO and multiplex never reach a room', async () => {
    const { server, token, changesMade } = await start(caller);
    const before = await changesMade();
    const client = recordedSocket(server.url, { auth: { token }, query: { key: token } });
    client.socket.emit('multiplex-statechanged', { secret: token, socketId: 'message', state: 9 });
    client.socket.send({ state: 9 });
    await expect.poll(() => client.last('refused')?.code).toBe('forbidden');
    expect(client.all('message')).toEqual([{ state: 1 }]);
    expect(await changesMade()).toEqual(before);
  });
});

/** Pointers arrive in order, so the owner's marks the point by which the caller's would have. */
async function expectPointer(server, witness, shouldArrive) {
  const seen = () =>
    witness
      .all('pointers')
      .flat()
      .map(({ at }) => at?.x);
  if (shouldArrive) return expect.poll(seen).toEqual([1]);
  (await server.connect({ token: KEY })).socket.emit('point', { x: 2, y: 2 });
  return expect.poll(seen).toEqual([2]);
}
