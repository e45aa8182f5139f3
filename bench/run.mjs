// npm run bench -- [hall] [fan-out] [laser] [writing] [idle] [restart] [answers] [slow-link] [programme] [pdf] [browsers] [--viewers 100,1000] [--rounds 200] [--phones 100,300] [--no-full-deck] [--deck PATH]
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { drawChart } from './chart.mjs';
import { measureFanOut, measureLaser, measureIdle } from './fan-out.mjs';
import { figure, median, percentile, printTable } from './figures.mjs';

const CHART = new URL('../docs/images/speed.svg', import.meta.url);
const LONGEST_RUN_MS = 45 * 60_000;
const MOST_VIEWERS = 20_000;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    viewers: { type: 'string' },
    rounds: { type: 'string' },
    deck: { type: 'string' },
    phones: { type: 'string', default: '100,300' },
    'no-full-deck': { type: 'boolean' },
  },
});
const sizes = (values.viewers ?? '100,1000,5000,10000').split(',').map(Number);
const halls = values.phones.split(',').map(Number);
const rounds = Number(values.rounds ?? 200);

const ratio = (a, b) => `${(a / b).toFixed(2)} ×`;
const spread = (times, share = 0.99) => [figure(median(times)), figure(percentile(times, share))];

const PARTS = {
  async hall() {
    await (await import('../scripts/tools.mjs')).installTools(['chromium']);
    const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
    const plan = {
      deck: values.deck ?? pathOf('../test/engines/node_modules/reveal.js/demo.html'),
      halls,
      runs: Math.ceil(rounds / 70),
      withFullDeck: !values['no-full-deck'],
    };
    const command = [process.execPath, pathOf('shared-link.mjs'), JSON.stringify(plan)];
    const { status } = spawnSync('unshare', ['--map-root-user', '--net', ...command], {
      stdio: 'inherit',
    });
    if (status === 0) return;
    console.error('The hall was not measured. It needs Linux, user namespaces and iproute2.');
    process.exitCode = 1;
  },

  async 'fan-out'() {
    const rows = [];
    for (const viewers of sizes) rows.push(...(await measureFanOut(viewers, rounds)));
    printTable(
      [
        'viewers',
        'server',
        'median ms',
        'p99 ms',
        'CPU µs',
        'net µs',
        'generator µs',
        'live kB',
        'RSS kB',
      ],
      rows.map((row) => [
        figure(row.viewers),
        row.kind,
        ...[
          row.medianMs,
          row.p99Ms,
          row.serverMicros,
          row.netMicros,
          row.hallMicros,
          row.liveBytes / 1000,
          row.rssBytes / 1000,
        ].map(figure),
      ]),
    );
    const find = (kind, viewers) =>
      rows.find((row) => row.kind === kind && row.viewers === viewers);
    printTable(
      [
        'viewers',
        'time ÷ floor',
        'CPU ÷ stock',
        'memory ÷ stock',
        'time ÷ a tenth',
        'memory ÷ a tenth',
      ],
      sizes.map((viewers) => {
        const [ours, stock, floor] = ['deckhand', 'stock', 'floor'].map((kind) =>
          find(kind, viewers),
        );
        const tenth = find('deckhand', viewers / 10);
        return [
          figure(viewers),
          ratio(ours.medianMs, floor.medianMs),
          ratio(ours.serverMicros, stock.serverMicros),
          ratio(ours.liveBytes, stock.liveBytes),
          tenth ? ratio(ours.medianMs, tenth.medianMs) : '',
          tenth ? ratio(10 * ours.liveBytes, tenth.liveBytes) : '',
        ];
      }),
    );
    // A shortened run is a trial, and leaves the docs alone.
    if (!values.viewers && !values.rounds) writeFileSync(CHART, drawChart(rows));
  },

  async laser() {
    const { idle, laser } = await measureLaser(1_000, rounds);
    printTable(
      ['a move, 1,000 viewers', 'median ms', 'p99 ms', 'median ÷ idle'],
      [
        ['idle', ...spread(idle), ''],
        ['with a laser at 60 Hz', ...spread(laser), ratio(median(laser), median(idle))],
      ],
    );
  },

  async writing() {
    const { benchWriting } = await import('./writing.mjs');
    await benchWriting(rounds);
  },

  async idle() {
    const viewers = Math.max(...sizes);
    const { idleShare, reportMicros, times, shutdownMs } = await measureIdle(
      viewers,
      Math.ceil(rounds / 14),
    );
    printTable(
      [`between moves, ${figure(viewers)} viewers`, 'measured'],
      [
        ['heartbeats', `${figure(100 * idleShare)}% of a core`],
        ['an in-sync report', `${figure(reportMicros)} µs of CPU`],
        ['a move with no reports (median)', `${figure(median(times.idle))} ms`],
        ['a move amid reports (median)', `${figure(median(times.amidReports))} ms`],
        ['SIGTERM to exit', `${figure(shutdownMs)} ms`],
      ],
    );
  },

  async restart() {
    const viewers = Math.min(5_000, Math.max(...sizes));
    const runs = await (
      await import('./restart.mjs')
    ).measureRestarts(viewers, Math.ceil(rounds / 40));
    const middle = (kind, field) => median(runs[kind].map((run) => run[field]));
    printTable(
      [
        `kill -9 with ${figure(viewers)} viewers`,
        'listening ms',
        'all on a new step ms',
        'a join, CPU µs',
        '÷ stock',
      ],
      Object.keys(runs).map((kind) => [
        kind,
        ...['startMs', 'backMs', 'joinMicros'].map((field) => figure(middle(kind, field))),
        ratio(middle(kind, 'joinMicros'), middle('stock', 'joinMicros')),
      ]),
    );
  },

  async answers() {
    const { reportAnswers } = await import('./answers.mjs');
    await reportAnswers(Math.min(5_000, Math.max(...sizes)), Math.ceil(rounds / 20));
  },

  async 'slow-link'() {
    await (await import('../scripts/tools.mjs')).installTools(['chromium']);
    const { measureSlowFloor, measureSlowSwipes, ONE_WAY_MS } = await import('./slow-link.mjs');
    const rows = [['the floor: a byte down an open connection', await measureSlowFloor(10)]];
    for (const scheme of ['http', 'https']) {
      const { afterPause, lastOfFive } = await measureSlowSwipes(scheme, Math.ceil(rounds / 40));
      rows.push(
        [`${scheme}: a swipe after a 12 s pause`, afterPause],
        [`${scheme}: the last of five quick swipes`, lastOfFive],
      );
    }
    printTable(
      [`a ${2 * ONE_WAY_MS} ms round trip`, 'median ms', 'worst ms', 'median ÷ one way'],
      rows.map(([name, times]) => [name, ...spread(times, 1), ratio(median(times), ONE_WAY_MS)]),
    );
  },

  async programme() {
    await (await import('./programme.mjs')).measureProgramme(rounds);
  },

  async pdf() {
    await (await import('./pdf.mjs')).measurePdf(rounds, values.deck);
  },

  async browsers() {
    await (await import('../scripts/tools.mjs')).installTools(['chromium']);
    const { measureOutages, measureSwipes } = await import('./browsers.mjs');
    const { heard, changed, frame } = await measureSwipes(values.deck, Math.ceil(rounds / 4));
    const { noticed, caughtUp, afterBlip } = await measureOutages(
      values.deck,
      Math.ceil(rounds / 25),
    );
    printTable(
      ['in Chromium', 'median ms', 'worst ms'],
      [
        ['finger lifted to the remote hearing of it', ...spread(heard, 1)],
        ['finger lifted to slide changed', ...spread(changed, 1)],
        ['finger lifted to the frame that draws it', ...spread(frame, 1)],
        ['link silent to "Reconnecting"', ...spread(noticed, 1)],
        ['network back to the right slide', ...spread(caughtUp, 1)],
        ['the same, after a gap too short to notice', ...spread(afterBlip, 1)],
      ],
    );
  },
};

function fail(sentence) {
  console.error(sentence);
  process.exit(1);
}

const isCount = (value) => Number.isInteger(value) && value > 0 && value <= MOST_VIEWERS;
if (![...sizes, ...halls, rounds].every(isCount))
  fail(`--viewers, --phones and --rounds take whole numbers from 1 to ${MOST_VIEWERS}.`);
if (!positionals.every((part) => part in PARTS))
  fail(`The parts are: ${Object.keys(PARTS).join(', ')}.`);
const fileLimit = process.report.getReport().userLimits?.open_files.soft;
if (fileLimit < Math.max(...sizes) + 100)
  fail(`Only ${fileLimit} files can be open; raise ulimit -n, or lower --viewers.`);
setTimeout(() => fail('The benchmark ran out of time.'), LONGEST_RUN_MS).unref();

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) await PARTS[part]();
