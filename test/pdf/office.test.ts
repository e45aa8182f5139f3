import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { runCli, startCli } from '../support/cli.js';
import { tempFolder } from '../support/folders.js';
import { startServer } from '../support/server.js';
import { converted, present, sample, tintOf } from './support.js';

const PPTX = readFileSync(sample('hidden-slide.pptx'));

/** The sample, with some of its parts rewritten. */
function edited(edits) {
  const parts = unzipSync(PPTX);
  for (const [name, edit] of Object.entries(edits))
    parts[name] = strToU8(edit(strFromU8(parts[name])));
  return zipSync(parts);
}

const paragraph = (words, style = '') =>
  `<a:p><a:pPr>${style}</a:pPr><a:r><a:t>${words}</a:t></a:r></a:p>`;
const BULLET = '<a:buChar char="•"/>';
const POLL = paragraph('Poll: 1 &lt; 2?') + paragraph('Yes *', BULLET) + paragraph('No', BULLET);

/** The last slide is moved to the front, and the first gets a poll. */
const REARRANGED = edited({
  'ppt/presentation.xml': (xml) =>
    xml.replace(/(<p:sldIdLst>)(.*)(<p:sldId [^>]*>)(<\/p:sldIdLst>)/s, '$1$3$2$4'),
  'ppt/notesSlides/notesSlide1.xml': (xml) => xml.replace('</a:p>', `</a:p>${POLL}`),
});

test.each([
  ['.pptx', (folder) => folder],
  ['.odp', (folder) => converted(join(folder, 'talk.pptx'), 'odp')],
  ['.ppt', (folder) => converted(join(folder, 'talk.pptx'), 'ppt')],
])('a folder with one %s has its notes lined up, despite a hidden slide', async (_, convert) => {
  const talk = await present(convert(tempFolder({ 'talk.pptx': REARRANGED })));
  const slides = await talk.slides();
  expect(slides.map(({ title, notes }) => [title, notes])).toEqual([
    ['SLIDE-3', '<p>NOTE-3 spoken words</p>'],
    [
      'SLIDE-1',
      '<p>NOTE-1 spoken words</p><p>Poll: 1 &#60; 2?</p><ul><li>Yes *</li><li>No</li></ul>',
    ],
    ['SLIDE-2', '<p>NOTE-2 spoken words</p>'],
  ]);
  const pictures = await Promise.all([1, 2, 3].map((step) => talk.picture(step)));
  expect(pictures.map(tintOf)).toEqual(['blue', 'red', 'green']);
  expect(await (await talk.get('')).text()).not.toContain('NOTE');
});

test('the command converts the file again on a save', async () => {
  const path = join(tempFolder({ 'talk.pptx': PPTX }), 'talk.pptx');
  const { url } = await startCli([path]);
  const page = async () => (await fetch(url)).text();
  expect(await page()).toContain('<title>SLIDE-1');
  writeFileSync(path, REARRANGED);
  await expect.poll(page, { timeout: 60_000 }).toContain('<title>SLIDE-3');
});

test('without LibreOffice, one sentence says what to do', async () => {
  const args = [sample('hidden-slide.pptx'), '--port', '0', '--host', '127.0.0.1'];
  const { code, stderr } = await runCli(args, { env: { PATH: tempFolder() } });
  expect(code).toBe(1);
  expect(stderr).toMatch(/^.* needs LibreOffice.*: install it, or export the slides as a PDF\.\n$/);
});

const OLE = Buffer.from('d0cf11e0a1b11ae1', 'hex');
const hide = (xml) => xml.replace('<p:sld ', '<p:sld show="false" ');

test.each([
  [
    'locked',
    Buffer.concat([OLE, Buffer.from('EncryptedPackage', 'utf16le')]),
    'is locked with a password',
  ],
  ['an old file with no presentation', OLE, "is in PowerPoint's older format"],
  ['cut short', PPTX.subarray(0, 20_000), 'is damaged'],
  [
    'all hidden',
    edited(Object.fromEntries([1, 2, 4].map((n) => [`ppt/slides/slide${n}.xml`, hide]))),
    'has no slides',
  ],
])('a .pptx that is %s gets a sentence with the cause', async (_, content, cause) => {
  await expect(startServer({ deck: tempFolder({ 'talk.pptx': content }) })).rejects.toThrow(cause);
});
