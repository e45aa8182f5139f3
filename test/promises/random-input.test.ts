/** P18. The server is a process of its own, so a crash shows, and it logs any bug that it survives. */
import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ROUTES } from '../../server/rooms/http/routes.js';
import { COMMAND_TYPES } from '../../server/rooms/room/schemas.js';
import { startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { openPlainSocket } from '../support/picarones.js';
import { KEY } from '../support/server.js';

const seed = Number(process.env.SEED ?? 1987);
const oneOf = fc.constantFrom;
const AWKWARD = [
  '',
  'main',
  '__proto__',
  'constructor',
  '\ud800',
  '\0',
  '%',
  'https://a.test/',
  '#ff0000',
  'start',
  'remote',
  KEY,
];
const FIELDS =
  'step on mode zoom x y scale playback index playing time url action targetMs slide stroke color points slides title steps notes role code name nonce room key token page state pointat secret socketId question options kind correct word visibility poll round choices text pace reaction voter __proto__ toString';

const text = fc.oneof(oneOf(...AWKWARD), fc.string({ unit: 'binary' }));
const leaf = fc.oneof(text, oneOf(null, true, 0, 1, 2, -1, 0.5, 1e308, 2 ** 53));
const { json } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 3 },
    leaf,
    fc.array(tie('json'), { maxLength: 4 }),
    tie('object'),
    tie('object'),
  ),
  object: fc.dictionary(oneOf(...FIELDS.split(' ')), tie('json')),
}));
const DEEP = `${'['.repeat(20_000)}${']'.repeat(20_000)}`;
const jsonText = fc.oneof(
  { weight: 10, arbitrary: json.map((value) => JSON.stringify(value)) },
  text,
  oneOf(DEEP),
);

async function survives(property, numRuns) {
  const deck = tempFolder({ 'index.html': '<h1>Talk</h1>', 'a.txt': 'text' });
  const server = await startCli([deck, '--multiplex', '--open']);
  const witness = await server.connect({ room: 'witness' });
  await fc.assert(property(server, await (await fetch(`${server.url}/token`)).json()), {
    seed,
    numRuns,
  });
  await server.post('/goto/3?room=witness');
  await expect.poll(() => witness.last('state').step).toBe(3);
  await server.kill('SIGTERM');
  expect(server.stderr).toBe('');
}

test('P18: random HTTP requests never get a 500', () => {
  const ascii = fc.string();
  const piece = fc.oneof(
    oneOf('%', '%00', '%ff', '..', '%2e%2e', '//', 'a.txt', '[', 'x'.repeat(300)),
    ascii.map(encodeURIComponent),
  );
  const starts = [
    ...ROUTES.map(({ path }) => path.replace(/\{?\/:.*/, '/')),
    '/',
    '/remote',
    '/stage',
    '/join',
    '/client.js',
    '/_deckhand/',
    '/socket.io/',
    '//',
    'http://[/',
    '*',
  ];
  const names = [
    'room',
    'code',
    'deck',
    'deckhand-copy',
    'room[a]',
    'EIO=4&transport=polling&sid',
    'EIO=3&transport=polling&j',
  ];
  const headerNames =
    'Host Range Referer Origin Accept-Encoding Content-Type Content-Encoding If-None-Match If-Match If-Range Idempotency-Key Deckhand-Deadline Authorization X-Forwarded-Proto Upgrade Connection';
  const headerValues = oneOf(
    'bytes=9-1',
    'bytes=999-',
    'gzip',
    'application/json; charset=x',
    'Bearer ',
    'websocket',
    'upgrade',
    '[',
    '*',
    '',
  );
  const request = fc.record({
    method: oneOf('GET', 'GET', 'POST', 'POST', 'HEAD', 'DELETE', 'OPTIONS', 'PUT'),
    path: fc.tuple(oneOf(...starts), fc.oneof(oneOf(''), piece)).map((parts) => parts.join('')),
    query: fc.array(fc.tuple(oneOf(...names), piece), { maxLength: 2 }),
    headers: fc.dictionary(oneOf(...headerNames.split(' ')), fc.oneof(headerValues, ascii), {
      maxKeys: 4,
    }),
    body: jsonText,
  });
  const send = async (server, { method, path, query, headers, body }) => {
    const all = {
      Host: 'talk.test',
      Connection: 'close',
      ...headers,
      'Content-Length': Buffer.byteLength(body),
    };
    const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}\r\n`);
    const socket = connect(server.port, '127.0.0.1');
    socket.write(
      `${method} ${path}?${query.map((pair) => pair.join('=')).join('&')} HTTP/1.1\r\n${lines.join('')}\r\n${body}`,
    );
    const [reply] = await once(socket, 'data');
    socket.destroy();
    expect(String(reply)).toMatch(/^HTTP\/1\.1 [1-4]\d\d/);
  };
  return survives((server) => fc.asyncProperty(request, (sent) => send(server, sent)), 1_500);
});

test('P18: random commands are applied, or refused in one sentence', () => {
  const small = fc.integer({ min: 0, max: 6 });
  const slides = fc.array(fc.record({ title: oneOf('', 'a', 'b'), steps: small }), {
    maxLength: 6,
  });
  const plausible = fc.record({
    step: small,
    slide: small,
    slides,
    stroke: fc.record({ color: oneOf('#000000'), points: fc.array(small) }),
  });
  const command = fc.tuple(
    oneOf(...COMMAND_TYPES, 'pair', 'invite', 'keep'),
    fc.oneof(json, plausible),
  );
  const send = async (server, [type, fields]) => {
    const response = await server.request('/api/commands', { body: { ...fields, type } });
    expect(`${response.status} ${await response.text()}`).toMatch(
      /^(200 [1-9]\d*|4\d\d [A-Z].*\.\n)$/,
    );
    const { step, lastStep } = await server.state();
    expect(step).toBeLessThanOrEqual(lastStep ?? step);
  };
  return survives((server) => fc.asyncProperty(command, (sent) => send(server, sent)), 800);
});

/** Sends the messages, then waits until the server has read them all or hung up. */
async function converse(server, path, messages) {
  const { socket, closed } = await openPlainSocket(server, path, { parse: String });
  for (const message of messages) {
    if (socket.readyState !== socket.OPEN) break;
    socket.send(message);
    socket.ping();
    await Promise.race([new Promise((resolve) => socket.once('pong', resolve)), closed]);
  }
  socket.terminate();
}

const bytes = fc.uint8Array();

test.each([3, 4])('P18: random Socket.IO packets, on Engine.IO %i', (version) =>
  survives((server, token) => {
    const namespace = oneOf('', '/live,', '/live,', '/other,', '//[,');
    const event = oneOf(
      '"showing"',
      '"point"',
      ...['answer', 'ask', 'upvote', 'pace', 'react', 'watch-questions'].map((name) => `"${name}"`),
      '"multiplex-statechanged"',
      '"error"',
      '"disconnect"',
      '"constructor"',
      '7',
      '{}',
    );
    const signed = jsonText.map(
      (state) => `${JSON.stringify(token).slice(0, -1)},"state":${state}}`,
    );
    const join = fc
      .tuple(namespace, fc.oneof(oneOf('', `{"token":"${KEY}"}`), jsonText))
      .map(([to, auth]) => `40${to}${auth}`);
    const packet = fc
      .tuple(
        oneOf('42', '42', '42', '43', '451-', '41', '44'),
        namespace,
        oneOf('', '1'),
        event,
        fc.oneof(jsonText, signed),
      )
      .map(([type, to, ack, name, data]) => `${type}${to}${ack}[${name},${data}]`);
    const messages = fc.array(fc.oneof({ weight: 12, arbitrary: packet }, join, text, bytes));
    const opening = fc.oneof(
      oneOf([
        ...(version === 4 ? ['40'] : []),
        `40/live,${version === 4 ? '{"role":"remote","voter":"a-voter-for-random-input"}' : ''}`,
      ]),
      fc.tuple(join),
    );
    return fc.asyncProperty(opening, messages, text, (first, rest, room) =>
      converse(
        server,
        `/socket.io/?EIO=${version}&transport=websocket&${new URLSearchParams({ room })}`,
        [...first, ...rest],
      ),
    );
  }, 400),
);

test('P18: random Picarones messages', () => {
  const message = fc.oneof(
    jsonText,
    bytes,
    fc
      .record({ state: json, pointat: json }, { requiredKeys: [] })
      .map((value) => JSON.stringify(value)),
  );
  const join = fc.oneof(
    message,
    fc
      .record({ room: text, key: text }, { requiredKeys: ['room'] })
      .map((value) => JSON.stringify(value)),
  );
  return survives(
    (server) =>
      fc.asyncProperty(join, fc.array(message), (first, rest) =>
        converse(server, '/', [first, ...rest]),
      ),
    400,
  );
});
