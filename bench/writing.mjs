// A presenter who writes without a pause, and what that costs a hall.
import { setTimeout as sleep } from 'node:timers/promises';
import { io } from 'socket.io-client';
import { figure, median, percentile, printTable, progress } from './figures.mjs';
import { KEY, startHall, startServer } from './processes.mjs';
import { joinAsViewer } from './viewer.mjs';

const VIEWERS = 1_000;
const BLOCKS = 10;
/** The remote reports the pen this often. Each stroke takes a third of a second, and has 30 points. */
const REPORT_MS = 33;
const REPORTS_A_STROKE = 10;
const POINTS_A_REPORT = 3;

/** Returns a function that stops the writing, and resolves when the room has every stroke. */
function startWriting(remote, slideOnShow) {
  const storing = [];
  let stroke;
  const timer = setInterval(() => {
    const id = Math.random().toString(16).slice(2, 12);
    stroke ??= { id, color: '#000000', width: 34, points: [], pressures: [] };
    const random = (count, least, most) =>
      Array.from({ length: count }, () => Math.round(least + Math.random() * (most - least)));
    const points = random(2 * POINTS_A_REPORT, 1_000, 9_000);
    const pressures = random(POINTS_A_REPORT, 20, 80);
    const sheet = { slide: slideOnShow(), board: 0 };
    remote.emit('write', { ...sheet, stroke: { ...stroke, points, pressures } });
    stroke.points.push(...points);
    stroke.pressures.push(...pressures);
    if (stroke.pressures.length < REPORTS_A_STROKE * POINTS_A_REPORT) return;
    storing.push(remote.emitWithAck('command', { command: { type: 'ink', ...sheet, stroke } }));
    stroke = undefined;
  }, REPORT_MS);
  return async () => {
    clearInterval(timer);
    const refusal = (await Promise.all(storing)).find((answer) => answer.message);
    if (refusal) throw new Error(refusal.message);
  };
}

/** Moves come at random moments, in blocks with and without writing by turns. */
export async function benchWriting(rounds) {
  const [server, hall] = [await startServer('deckhand'), startHall()];
  const { port } = server;
  await hall.call('join', { port, count: VIEWERS });
  const phone = await joinAsViewer({ port, onState() {} });
  const remote = io(`http://127.0.0.1:${port}/live`, {
    auth: { token: KEY },
    transports: ['websocket'],
  });
  let slide = 1;
  remote.on('state', (state) => (slide = state.slide));
  for (let move = 0; move < 20; move++) await hall.call('move');

  const times = { idle: [], writing: [] };
  for (let block = 0; block < BLOCKS; block++) {
    progress(`writing: block ${block + 1} of ${BLOCKS}`);
    const stop = block % 2 ? startWriting(remote, () => slide) : undefined;
    for (let move = 0; move < (2 * rounds) / BLOCKS; move++) {
      await sleep(50 + 50 * Math.random());
      times[stop ? 'writing' : 'idle'].push((await hall.call('move')).ms);
    }
    await stop?.();
  }

  progress('writing: what a phone receives');
  const [bytesBefore, startedAt] = [phone.bytesRead, performance.now()];
  const stop = startWriting(remote, () => slide);
  await sleep(10_000);
  await stop();
  const kBPerSecond = (phone.bytesRead - bytesBefore) / (performance.now() - startedAt);
  remote.close();
  phone.destroy();
  await Promise.all([server.stop(), hall.stop()]);

  const spread = (all) => [figure(median(all)), figure(percentile(all, 0.99))];
  const slowdown = `${(median(times.writing) / median(times.idle)).toFixed(2)} ×`;
  printTable(
    ['a move, 1,000 viewers', 'median ms', 'p99 ms', 'median ÷ idle', 'kB/s to a phone'],
    [
      ['idle', ...spread(times.idle), '', ''],
      ['during writing', ...spread(times.writing), slowdown, figure(kBPerSecond)],
    ],
  );
}
