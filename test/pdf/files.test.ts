import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { findDocument } from '../../server/decks/documents/locate.js';
import { rehearse } from '../check/support.js';
import { runCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { makePdf } from './make-pdf.mjs';
import { numbered, pdfFile, present, sample } from './support.js';

const GOOD = makePdf(numbered(3));

test.each([
  ['locked', readFileSync(sample('locked.pdf')), 'is locked with a password'],
  ['empty', '', 'is empty'],
  ['cut short', GOOD.subarray(0, -300), 'is damaged, or is still being written'],
  ['full of rubbish', '%PDF-1.7\nrubbish\n%%EOF', 'is damaged'],
  ['something else', '<html>Sign in</html>', 'is not a PDF'],
  ['without pages', makePdf([]), 'has no pages'],
  ['too long', makePdf(Array(10_001).fill({})), 'has 10001 pages, and the limit is 10000'],
])('a file that is %s gets a sentence with the cause', async (_, content, cause) => {
  const deck = join(tempFolder({ 'talk.pdf': content }), 'talk.pdf');
  await expect(startServer({ deck })).rejects.toMatchObject({
    name: 'SetupError',
    message: expect.stringContaining(`talk.pdf" ${cause}`),
  });
});

test('so does one that is too large, or missing', async () => {
  const deck = pdfFile([]);
  truncateSync(deck, 2 ** 30 + 1);
  await expect(startServer({ deck })).rejects.toThrow('is over the limit of 1 GB');
  rmSync(deck);
  await expect(startServer({ deck })).rejects.toThrow('was not found');
});

describe('a folder', () => {
  const found = async (...names) => {
    const folder = tempFolder(Object.fromEntries(names.map((name) => [name, 'x'])));
    return (await findDocument(folder))?.slice(folder.length + 1);
  };

  test('means its only deck', async () => {
    expect(await found('Talk.PDF', 'notes.txt')).toBe('Talk.PDF');
    expect(await found('talk.pptx', '~$talk.pptx', '._talk.pptx')).toBe('talk.pptx');
    expect(await found('figure.pdf', 'talk.pdf', 'talk.tex')).toBe('talk.pdf');
  });

  test('with an HTML deck is not taken for its handout', async () => {
    expect(await found('talk.html', 'handout.pdf')).toBeUndefined();
    expect(await found('dist/index.html', 'export.pdf')).toBeUndefined();
  });

  test('with several asks which', async () => {
    await expect(found('a.pdf', 'b.odp')).rejects.toThrow('has several decks ("a.pdf", "b.odp")');
  });
});

describe('saving', () => {
  test('a half-written file keeps the last good deck, also for pages not yet drawn', async () => {
    const path = pdfFile(numbered(3));
    const talk = await present(dirname(path));
    const next = makePdf(numbered(5));
    writeFileSync(path, next.subarray(0, -200));
    await expect.poll(talk.warned).toMatch(/last good version stays on show.*still being written/);
    expect(await talk.slides()).toHaveLength(3);
    expect(await talk.picture(3)).toMatchObject({ width: 480 });
    expect(talk.remote.all('refresh')).toEqual([]);

    writeFileSync(path, next);
    await expect.poll(() => talk.remote.all('refresh')).toHaveLength(1);
    expect((await talk.content(5)).lines).toEqual(['Page 5']);
  });

  test('a pdfpc file changes the notes and no picture, and a broken one loses nothing', async () => {
    const path = pdfFile(numbered(1));
    const talk = await present(path);
    const { version } = await talk.data();
    const notes = async () => (await talk.slides())[0].notes;
    writeFileSync(`${path}pc`, '{"pages":[{"idx":0,"note":"new"}]}');
    await expect.poll(notes).toBe('<p>new</p>');
    expect((await talk.data()).version).toBe(version);
    writeFileSync(`${path}pc`, '{"pages":[{"idx":"first"}]}');
    await expect.poll(talk.warned).toContain('talk.pdfpc" has a wrong value at pages.0.idx');
    expect(await notes()).toBe('<p>new</p>');
  });
});

describe('the command', () => {
  test('says when it has guessed a second screen, and takes --second-screen', async () => {
    const guessed = await startCli([sample('second-screen.pdf')]);
    expect(guessed.stdout.replace(/\s+/g, ' ')).toContain(
      'right half of each page is taken for speaker notes',
    );
    const told = await startCli([sample('second-screen.pdf'), '--second-screen', 'none']);
    expect(await (await fetch(told.url)).text()).toContain('"ratios":[3.55');
  });

  test('loads the code for PDFs only for one', async () => {
    const env = { NODE_DEBUG: 'esm' };
    const html = await startCli([tempFolder({ 'index.html': '<h1>Hello</h1>' })], { env });
    expect(
      new Set(html.stderr.match(/server\/decks\/documents\/[\w/-]+\.js|@embedpdf|@jsquash/g)),
    ).toEqual(new Set(['server/decks/documents/locate.js']));
  });

  test('checks a PDF in a browser', async () => {
    const { ok, report } = await rehearse(sample('sidecar.pdf'));
    expect(report).toContain('5 steps follow; 3 notes hidden');
    expect(ok).toBe(true);
  });

  test('ends with one sentence for a locked file', async () => {
    const { code, stderr } = await runCli([
      sample('locked.pdf'),
      '--port',
      '0',
      '--host',
      '127.0.0.1',
    ]);
    expect(code).toBe(1);
    expect(stderr).toMatch(/^.* is locked with a password: save a copy without one\.\n$/);
  });
});
