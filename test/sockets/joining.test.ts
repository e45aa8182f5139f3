/** Viewers who join together share a greeting, and none may get another room's. */
import { expect, test } from 'vitest';
import { recordedSocket, startServer } from '../support/server.js';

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
