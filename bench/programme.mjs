// A programme: whether 30 decks start as fast as one, how soon a switch shows, and what memory it takes.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, installTools, toolPath } from '../scripts/tools.mjs';
import { makePdf } from '../test/pdf/make-pdf.mjs';
import { figure, median, printTable, progress } from './figures.mjs';
import { KEY, startServer } from './processes.mjs';

const LECTURES = 30;
const PAGES = 60;
/** The server prepares the next deck within this time of a switch. */
const PREPARED_AFTER_MS = 4_500;

const nameOf = (lecture) => `Lecture ${lecture}.pdf`;

function writeCourse(folder) {
  for (let lecture = 1; lecture <= LECTURES; lecture++) {
    const pages = Array.from({ length: PAGES }, (_, page) => ({
      title: `Lecture ${lecture}, part ${page + 1}`,
      lines: Array.from({ length: 7 }, (_, line) => `Point ${line + 1} of ${lecture}.${page + 1}`),
    }));
    writeFileSync(join(folder, nameOf(lecture)), makePdf(pages));
  }
}

/** The two take turns, so that whatever else the machine does falls on both alike. */
async function measureStarts(folder, runs) {
  const times = { one: [], all: [] };
  const decks = { one: join(folder, nameOf(1)), all: folder };
  for (let run = 0; run < runs; run++) {
    for (const kind of Object.keys(times)) {
      const started = performance.now();
      const server = await startServer('deckhand', [decks[kind]]);
      times[kind].push(performance.now() - started);
      await server.stop();
    }
  }
  return times;
}

async function measureSwitches(browser, folder, runs) {
  const server = await startServer('deckhand', [folder]);
  const url = `http://127.0.0.1:${server.port}`;
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  async function show(lecture) {
    progress(`programme: lecture ${lecture} of ${LECTURES}`);
    const started = performance.now();
    await fetch(`${url}/api/commands`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${KEY}` },
      body: JSON.stringify({ type: 'deck', name: nameOf(lecture) }),
    });
    await page.waitForFunction(
      (title) =>
        document.title.startsWith(title) &&
        document.querySelector('.slide[aria-busy=false] img')?.checkVisibility() &&
        [document.documentElement, document.body].every((element) => {
          const { opacity, filter } = getComputedStyle(element);
          return opacity === '1' && filter === 'none';
        }),
      `Lecture ${lecture},`,
    );
    return performance.now() - started;
  }
  try {
    await page.goto(url);
    const [prepared, unprepared] = [[], []];
    for (let lecture = 2; lecture < 2 + runs; lecture++) {
      await sleep(PREPARED_AFTER_MS);
      prepared.push(await show(lecture));
    }
    const early = await server.call('memory');
    for (let lecture = LECTURES; lecture > 2 + runs; lecture--)
      unprepared.push(await show(lecture));
    return { prepared, unprepared, early, late: await server.call('memory') };
  } finally {
    await server.stop();
  }
}

export async function measureProgramme(rounds) {
  await installTools(['chromium']);
  const runs = Math.min(10, Math.max(2, Math.ceil(rounds / 40)));
  const folder = mkdtempSync(join(tmpdir(), 'deckhand-bench-'));
  let browser;
  try {
    writeCourse(folder);
    const { one, all } = await measureStarts(folder, runs);
    browser = await chromium.launch({ executablePath: toolPath('chromium'), args: CHROMIUM_FLAGS });
    const { prepared, unprepared, early, late } = await measureSwitches(browser, folder, runs);
    const spread = (times) => `${figure(median(times))} ms, worst ${figure(Math.max(...times))}`;
    const megabytes = ({ rss }) => `${figure(rss / 1e6)} MB`;
    printTable(
      [`PDFs of ${PAGES} pages`, 'measured'],
      [
        ['the command to its banner, with one', spread(one)],
        [`the same, with a folder of ${LECTURES}`, spread(all)],
        ['a switch to the next deck, until its slide is on screen', spread(prepared)],
        ['the same, to a deck that was not open', spread(unprepared)],
        [`memory after ${runs + 1} decks were shown`, megabytes(early)],
        [`memory after ${LECTURES - 1}`, megabytes(late)],
      ],
    );
  } finally {
    await browser?.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
