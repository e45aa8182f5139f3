// How long a large page takes to prepare, the memory it needs, and the longest pause it causes.
// After a build: node bench/large-page.mjs [kind] [megabytes]
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { fileURLToPath } from 'node:url';
import express from 'express';
import { openDeck } from '../dist/server/decks/html/index.js';

const MEGABYTE = 1024 * 1024;
const filled = (part, megabytes) => part.repeat((megabytes * MEGABYTE) / part.length);
const PAGES = {
  shapes: (size) => `<svg>${filled('<path d="M10 20L30 40L50 60z"/>', size)}</svg>`,
  pictures: (size) => filled(`<img src="data:image/png;base64,${'Ab+/'.repeat(25_000)}">`, size),
  script: (size) => `<script>${filled('if (a < b) c("é’");', size)}</script>`,
  frame: (size) => `<iframe srcdoc="${filled("<p class='a'>b</p>", size)}"></iframe>`,
  'most-elements': () => '<span class="a" id="b" title="c">d</span> '.repeat(99_000),
  'too-many-elements': (size) => filled('<td>1</td><b>2</b>', size),
};

async function measure(folder) {
  const pauses = monitorEventLoopDelay({ resolution: 5 });
  const [before, start] = [process.memoryUsage.rss(), performance.now()];
  pauses.enable();
  let outcome = 'served';
  try {
    const options = { keepNotes: false, privateFolders: [], rootPath: () => '/' };
    const deck = await openDeck(folder, { ...options, mayReadNotes: async () => false });
    const server = createServer(express().use(deck.handler)).listen(0, '127.0.0.1');
    await new Promise((resolve) => server.once('listening', resolve));
    await new Promise((resolve) =>
      get(`http://127.0.0.1:${server.address().port}/`, (page) => page.resume().on('end', resolve)),
    );
  } catch (error) {
    outcome = error.message;
  }
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  const memory = Math.round((process.resourceUsage().maxRSS * 1024 - before) / MEGABYTE);
  console.log(
    `${seconds} s, +${memory} MB, longest pause ${Math.round(pauses.max / 1e6)} ms: ${outcome}`,
  );
  process.exit(0);
}

const [kind, size = '30'] = process.argv.slice(2);
if (kind === '--folder') await measure(size);
for (const name of kind && kind !== 'all' ? [kind] : Object.keys(PAGES)) {
  const folder = mkdtempSync(join(tmpdir(), 'deckhand-large-'));
  const page = `<!doctype html><section>${PAGES[name](Number(size))}<aside class="notes">a</aside></section>`;
  writeFileSync(join(folder, 'index.html'), page);
  process.stdout.write(`${name}, ${Math.round(page.length / MEGABYTE)} MB: `);
  // A process of its own, so that its peak of memory is this page's alone.
  execFileSync(process.execPath, [fileURLToPath(import.meta.url), '--folder', folder], {
    stdio: 'inherit',
  });
  rmSync(folder, { recursive: true });
}
