import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test, vi } from 'vitest';
import { readOfficeSlides } from '../../server/decks/documents/office/convert.js';
import { familiesInFolders } from '../../server/decks/documents/office/font-files.js';
import { tempFolder } from '../support/folders.js';
import { converted, load, sample } from './support.js';

/** The path of a sample with some of its parts rewritten or added. */
function edited(name, edits) {
  const parts = unzipSync(readFileSync(sample(name)));
  for (const [part, edit] of Object.entries(edits))
    parts[part] = typeof edit === 'function' ? strToU8(edit(strFromU8(parts[part]))) : edit;
  return join(tempFolder({ 'talk.pptx': zipSync(parts) }), 'talk.pptx');
}
const slidesOf = (path) => readOfficeSlides(path, new AbortController().signal);

const bullet = (words) =>
  `<a:p><a:pPr marL="400000" indent="-400000"><a:buChar char="•"/></a:pPr><a:r><a:rPr><a:latin typeface="Nonesuch Sans"/></a:rPr><a:t>${words}</a:t></a:r></a:p>`;
const NUMBER = `<p:sp><p:nvSpPr><p:cNvPr id="90" name="N"/><p:cNvSpPr txBox="1"/><p:nvPr/></p:nvSpPr><p:spPr><a:xfrm><a:off x="0" y="6000000"/><a:ext cx="2000000" cy="400000"/></a:xfrm><a:prstGeom prst="rect"/></p:spPr>
  <p:txBody><a:bodyPr/><a:p><a:r><a:t>No.</a:t></a:r><a:fld id="{C1FF6DA9-008F-8B48-92A6-B652298478BF}" type="slidenum"><a:t>9</a:t></a:fld></a:p></p:txBody></p:sp>`;

/** The first slide's answer becomes three centred bullets, of which two come by a click each. */
const withBullets = () =>
  edited('click-animations.pptx', {
    'ppt/slideMasters/slideMaster1.xml': (xml) => xml.replace('</p:spTree>', `${NUMBER}$&`),
    'ppt/slides/slide1.xml': (xml) =>
      xml
        .replace('<a:bodyPr wrap="square"><a:spAutoFit/></a:bodyPr>', '<a:bodyPr anchor="ctr"/>')
        .replace(
          /<a:p><a:r><a:rPr sz="4800"\/>.*?<\/a:p>/,
          ['Six', 'Eight', 'Ten'].map(bullet).join(''),
        )
        .replace(
          /<p:par><p:cTn id="3".*<\/p:par>(?=<\/p:childTnLst><\/p:cTn><p:prevCondLst>)/,
          (click) =>
            [1, 2]
              .map((at) =>
                click.replace(
                  'spid="3"/>',
                  `spid="3"><p:txEl><p:pRg st="${at}" end="${at}"/></p:txEl></p:spTgt>`,
                ),
              )
              .join(''),
        ),
  });

test.each(['pptx', 'odp'])(
  'each click of a .%s is a step, on which nothing else moves',
  async (format) => {
    const path = format === 'pptx' ? withBullets() : converted(withBullets(), format);
    const [cacheFolder, onProgress] = [tempFolder(), vi.fn()];
    const deck = await load(path, { cacheFolder, onProgress });
    const question = 'How many legs has a spider?';
    expect(deck.slides.map(({ title, steps }) => [title, steps])).toEqual([
      [question, 3],
      ['The kettle', 2],
    ]);
    expect(deck.steps.map(({ lines }) => lines.join(' ').replace(question, '?'))).toEqual([
      'No.1 ? • Six',
      'No.1 ? • Six • Eight',
      'No.1 ? • Six • Eight • Ten',
      'No.2 The kettle STATE-cold',
      'No.2 The kettle STATE-boiling',
    ]);
    expect(deck.warned).toMatch(/Nonesuch Sans.* not installed.*: install .*export "talk.pdf"/);

    const pdf = join(cacheFolder, readdirSync(cacheFolder)[0], 'steps.pdf');
    const words = execFileSync('pdftotext', ['-bbox', pdf, '-'], { encoding: 'utf8' });
    const places = words.match(/<word [^>]*>Six</g);
    expect(places).toEqual([places[0], places[0], places[0]]);
    expect(words.match(/>Ten</g)).toHaveLength(1);

    expect(onProgress).toHaveBeenCalledWith(expect.stringContaining('5 steps'));
    onProgress.mockClear();
    expect((await load(path, { cacheFolder, onProgress })).fingerprint).toBe(deck.fingerprint);
    expect(onProgress).not.toHaveBeenCalled();
  },
);

test('a link counts hidden slides', async () => {
  const { steps } = await load(sample('links-after-hidden.pptx'));
  expect(steps[steps[0].links[0].target].lines).toEqual(['SLIDE-2 Revenue']);
});

test('a click that can’t be shown is still a step, and a trigger’s answer waits for one', async () => {
  const slides = await slidesOf(
    edited('click-animations.pptx', {
      'ppt/slides/slide1.xml': (xml) => xml.replace('"entr"', '"path"'),
      'ppt/slides/slide2.xml': (xml) => xml.replace('mainSeq', 'interactiveSeq'),
    }),
  );
  expect(
    slides.map(({ steps, limitations }) => [steps.map(({ page }) => page), limitations]),
  ).toEqual([
    [[0, 0], ['motion']],
    [[1, 2], ['trigger']],
  ]);
});

test('the trigger with which PowerPoint pauses a video adds no step', async () => {
  const asPause = (xml) =>
    xml.replace('mainSeq', 'interactiveSeq').replace('"entr"', '"mediacall"');
  const [slide] = await slidesOf(
    edited('click-animations.pptx', { 'ppt/slides/slide1.xml': asPause }),
  );
  expect(slide).toMatchObject({ steps: [{ page: 0 }], limitations: [] });
});

test('an equation is its picture on a slide, and is written once in the notes', async () => {
  const [slide] = await slidesOf(sample('equation.pptx'));
  expect(slide).toMatchObject({ steps: [{ pictureText: ['A=πr^2'] }], limitations: [] });

  const xml = strFromU8(unzipSync(readFileSync(sample('equation.pptx')))['ppt/slides/slide1.xml']);
  const notes = strToU8(
    xml
      .replaceAll('txBox="1"/><p:nvPr/>', '/><p:nvPr><p:ph type="body"/></p:nvPr>')
      .replace('<a:t> <', '<a:t>A=πr^2<'),
  );
  const [noted] = await slidesOf(
    edited('hidden-slide.pptx', { 'ppt/notesSlides/notesSlide1.xml': notes }),
  );
  expect(noted.notes.replace(/<.*?>/g, '')).toBe('A=πr^2');
});

test('a GIF with several frames is played in its picture’s place', async () => {
  const frame = '21f90400000000002c0000000001000100000202440100';
  const gif = Buffer.from(`47494638396101000100800000ffffff000000${frame}${frame}3b`, 'hex');
  const slides = await slidesOf(
    edited('embedded-video.pptx', {
      'ppt/media/moving.gif': gif,
      'ppt/slides/_rels/slide2.xml.rels': (xml) => xml.replace('image-2-3.png', 'moving.gif'),
      'ppt/slides/slide2.xml': (xml) => xml.replace(/<a:videoFile.*<\/p:extLst>/s, ''),
    }),
  );
  expect(slides[1].steps[0].clips).toMatchObject([
    { file: 'clip-1.gif', box: { x: 0.2, width: 0.6 } },
  ]);
});

test('fonts are known by the names in their files, as they are to fontconfig', async () => {
  const [family, file] = execFileSync(
    'fc-match',
    ['--format=%{family[0]}\n%{file}', 'Liberation Sans'],
    { encoding: 'utf8' },
  ).split('\n');
  expect(await familiesInFolders([dirname(file)])).toContain(family);
});
