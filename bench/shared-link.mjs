// A hall scans the code at once, on one slow link. run.mjs starts this in a network namespace of
// its own, whose loopback is that link.
import { execFileSync } from 'node:child_process';
import { setMaxListeners } from 'node:events';
import { networkInterfaces } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, toolPath } from '../scripts/tools.mjs';
import { figure, median, printTable, progress } from './figures.mjs';
import { newPhone, record, repeat, visitDeck, visitJoin } from './phones.mjs';
import { KEY, startServer } from './processes.mjs';

const LINK = 'tbf rate 20mbit burst 32k latency 200ms';
const ARRIVING_MS = 2_000;
const LONGEST_MS = 60_000;
const SWIPE_EVERY_MS = 250;

const { deck, halls, runs, withFullDeck } = JSON.parse(process.argv[2]);
const run = (line) => execFileSync('/bin/sh', ['-c', `PATH=$PATH:/usr/sbin:/sbin; ${line}`]);
const seconds = (ms) => (ms < Infinity ? figure(ms / 1000) : `over ${LONGEST_MS / 1000}`);

// Only a new namespace has no interface up. Anywhere else, this would slow the machine's own loopback.
if (Object.keys(networkInterfaces()).length > 0) throw new Error('Run npm run bench -- hall.');
run('ip link set lo up mtu 1500');

const chrome = ['--chrome', toolPath('chromium'), `--chrome-flags=${CHROMIUM_FLAGS.join(' ')}`];
const server = await startServer('deckhand', [deck, ...chrome]);
const root = `http://127.0.0.1:${server.port}/`;
const goTo = async (step) =>
  (await fetch(`${root}goto/${step}`, { headers: { Authorization: `Bearer ${KEY}` } })).text();

/** Has the pictures taken, and resolves to the step whose picture is the heaviest. */
async function heaviestStep() {
  const startedAt = performance.now();
  await goTo(1);
  let index;
  do {
    await sleep(100);
    index = await (await fetch(`${root}_deckhand/steps/index.json`)).json();
    if (index.status === 'none') throw new Error(`The deck has no pictures: ${index.cause}.`);
  } while (index.status !== 'ready');
  const takenMs = performance.now() - startedAt;
  const pictures = [];
  for (let step = 1; ; step++) {
    const url = `${root}${index.folder}${step}-960.webp`;
    const response = await fetch(url);
    if (!response.ok) break;
    pictures.push({ step, url, bytes: (await response.arrayBuffer()).byteLength });
  }
  const heaviest = pictures.reduce((a, b) => (b.bytes > a.bytes ? b : a));
  console.log(
    `${pictures.length} steps were ready in ${seconds(takenMs)} s. A phone's picture has a median of`,
    `${figure(median(pictures.map(({ bytes }) => bytes)) / 1000)} kB, and step ${heaviest.step}'s has ${figure(heaviest.bytes / 1000)} kB.`,
  );
  return heaviest;
}

/** Times count from the first phone's arrival. One phone, halfway, is the real browser. */
async function measureHall({ requests, visit }, phones) {
  const page = visit && (await newPhone(browser));
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  // A new queue is empty, whatever the last hall left in its own.
  run(`tc qdisc add dev lo root ${LINK}`);
  const startedAt = performance.now();
  const realAt = Math.floor(phones / 2);
  const times = Array(phones).fill(Infinity);
  const bytes = [];
  const arrivals = times.map(async (_, at) => {
    await sleep((ARRIVING_MS * at) / phones);
    if (page && at === realAt) await visit(page);
    else bytes.push(await repeat(requests, server.port, ending.signal));
    if (!ending.signal.aborted) times[at] = performance.now() - startedAt;
  });
  const swipes = [];
  const swiping = (async () => {
    for (; !ending.signal.aborted; await sleep(SWIPE_EVERY_MS)) {
      const sentAt = performance.now();
      await goTo(heaviest.step).catch(() => goTo(heaviest.step));
      swipes.push(performance.now() - sentAt);
    }
  })();
  // A phone that fails never gets on the slide, which its time then says.
  await Promise.race([Promise.allSettled(arrivals), sleep(LONGEST_MS, undefined, { ref: false })]);
  ending.abort();
  run('tc qdisc del dev lo root');
  await Promise.all([swiping, page?.context().close()]);
  return {
    lastMs: Math.max(...times),
    medianMs: median(times),
    browserMs: page ? times[realAt] : undefined,
    bytes: median(bytes),
    swipeMs: median(swipes),
  };
}

const heaviest = await heaviestStep();
await goTo(heaviest.step);
const browser = await chromium.launch({
  executablePath: toolPath('chromium'),
  args: CHROMIUM_FLAGS,
});
async function wayOf(name, visitPage) {
  const visit = (page) => visitPage(page, root, heaviest.step);
  return { name, visit, requests: await record(browser, root, visit) };
}
const floor = { name: 'floor', requests: [{ url: heaviest.url, after: [], isNeeded: true }] };
const join = await wayOf('/join', visitJoin);
const plan = halls.flatMap((phones) => [floor, join].map((way) => [way, phones, runs]));
// The full deck is far slower, so it is run once, with the smallest hall.
if (withFullDeck) plan.push([await wayOf('full deck', visitDeck), Math.min(...halls), 1]);

const rows = [];
for (const [way, phones, count] of plan) {
  progress(`hall: ${phones} phones, ${way.name}`);
  const results = [];
  while (results.length < count) results.push(await measureHall(way, phones));
  const middle = (field, format) =>
    results[0][field] === undefined ? '' : format(median(results.map((result) => result[field])));
  rows.push([
    way.name,
    phones,
    ...['lastMs', 'medianMs', 'browserMs'].map((field) => middle(field, seconds)),
    middle('bytes', (bytes) => figure(bytes / 1000)),
    middle('swipeMs', figure),
  ]);
  progress(`hall: ${rows.at(-1).join(' | ')}`);
}
printTable(['page', 'phones', 'all s', 'median s', 'browser s', 'kB each', 'a swipe, ms'], rows);
await Promise.all([browser.close(), server.stop('SIGTERM')]);
process.exit();
