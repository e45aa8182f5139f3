import { expect } from 'vitest';
import { openPage, PHONE } from '../support/browser.js';

export const QUIZ = {
  type: 'poll',
  question: 'Which is faster to append to?',
  options: ['An array', 'A linked list'],
  correct: [0],
};
export const WORDS = { type: 'poll', question: 'In a word?', kind: 'words' };

export const voterId = (name) => `voter-${name}`.padEnd(16, '.');

/** A viewer's socket, once it has heard whether there is a poll. `send` resolves to the acknowledgement. */
export async function joinAs(server, name, auth = {}) {
  const client = await server.connect({ voter: voterId(name), ...auth });
  await expect.poll(() => client.last('floor'), { interval: 5 }).not.toBeUndefined();
  const send = (event, data) => client.socket.emitWithAck(event, data);
  const answer = (given) => send('answer', { poll: client.last('poll').id, ...given });
  return { ...client, send, answer, choose: (...choices) => answer({ choices }) };
}

/** What a viewer gets on opening the questions now. */
export async function listOf(server, name) {
  const viewer = await joinAs(server, name);
  viewer.socket.emit('watch-questions', true);
  await expect.poll(() => viewer.last('questions')).toBeDefined();
  return viewer.last('questions').map(({ text }) => text);
}

export const crowd = (server, count, prefix = '') =>
  Promise.all(Array.from({ length: count }, (_, index) => joinAs(server, prefix + index)));

export const act = (server, action) => server.command({ type: 'poll-action', action });

export const results = async (server) =>
  JSON.parse(await server.post('/api/results', { method: 'GET' }));

export const expectCounts = (server) =>
  expect.poll(async () => (await results(server)).polls.at(-1).counts);

export const openJoin = (server, options) =>
  openPage(`${server.browserUrl}/join`, { ...PHONE, ...options });
