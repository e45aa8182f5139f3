/** Joiners share work with whoever came just before, and none may get the other's answer. */
import { expect, test } from 'vitest';
import { handshakeReader } from '../../server/rooms/transports/handshake.js';
import { recordedSocket, startServer } from '../support/server.js';

const voter = (letter) => letter.repeat(32);
const VIEWER = { room: 'hall', page: 'http://talk.test', beats: true, voter: voter('a') };

test.for([
  [{ voter: voter('b') }, { voter: voter('b'), room: 'hall', page: 'http://talk.test/' }],
  [{ voter: null }, { voter: null }],
  [{ room: 'other' }, { room: 'other' }],
  [{ page: 'javascript:0' }, { page: undefined }],
  [{ beats: false }, { beats: false }],
  [
    { role: 'stage', token: 'secret' },
    { role: 'stage', token: 'secret' },
  ],
])('a handshake that differs from the last by %j is read for itself', ([change, expected]) => {
  const read = handshakeReader();
  const first = read(VIEWER);
  expect(read({ ...VIEWER, ...change })).toEqual({ ...first, ...expected });
  expect(read(VIEWER)).toEqual(first);
});

test.for(['short', 7, voter('a').repeat(100)])(
  'a repeated handshake still needs a voter',
  (bad) => {
    const read = handshakeReader();
    read(VIEWER);
    expect(() => read({ ...VIEWER, voter: bad })).toThrow(/^The handshake's voter must be text of/);
  },
);

test('viewers who join two rooms at once each get their own room', async () => {
  const server = await startServer();
  await server.post('/goto/3');
  await server.post('/goto/7?room=other');
  const rooms = Array.from({ length: 40 }, (_, at) => (at % 4 < 2 ? 'main' : 'other'));
  const hall = rooms.map((room) => recordedSocket(`${server.url}/live`, { auth: { room } }));
  await expect
    .poll(() => hall.map((viewer) => viewer.all('state').map(({ step }) => step)))
    .toEqual(rooms.map((room) => [room === 'main' ? 3 : 7]));
});
