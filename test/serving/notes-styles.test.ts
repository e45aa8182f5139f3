import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { findDependencies } from '../../server/decks/html/dependencies.js';
import { locateDeck } from '../../server/decks/html/files/locate.js';
import { tempFolder } from '../support/folders.js';
import { page, serve } from './support.js';

const TEXT = 'Keep the PRICE to yourself';

/** `taken` out, `left` in silently, or left in and `warned` of at the start. */
async function outcome(index, others = {}) {
  const { text, folder } = await serve({ 'index.html': index, ...others });
  const files = await locateDeck(folder, []);
  const { entry, compiledNotes } = await findDependencies(files, await files.entry());
  const isWarned = entry.doubtfulNotes.length + compiledNotes.length > 0;
  const served = await Promise.all(['', ...Object.keys(others)].map((name) => text(`/${name}`)));
  if (served.join().includes('PRICE')) return isWarned ? 'warned' : 'left';
  return isWarned ? 'taken, yet warned' : 'taken';
}

describe('what the styles say of an element named like a note', () => {
  const [notes, note, aside] = ['<div class="notes">', '<p class="note">', '<aside>'];
  const deck = (tag, css, script = '') =>
    page(
      `<main><section class="slide title cur"></section><section class="slide">${tag}${TEXT}</section></main><script>${script}</script>`,
      `<style>${css}</style>`,
    );

  test.for([
    ['taken', notes, '.notes{display:none}'],
    ['taken', notes, '.notes{visibility:hidden}'],
    ['taken', notes, '.notes{opacity:0}'],
    ['taken', notes, '.notes{position:absolute;left:-9999px}'],
    ['taken', '<div class="notes" style="visibility: hidden">', ''],
    ['taken', '<div class="notes" style="opacity: 0.0">', ''],
    ['taken', '<div class="notes" hidden>', ''],
    ['taken', '<template class="notes">', ''],
    ['taken', '<div class="notes hidden">', '.hidden{display:none}'],
    ['taken', aside, 'body:not(.x) aside{display:none} body.x aside{display:block}'],
    ['taken', aside, '.bespoke-slide aside{display:none}', 'bespoke.from("main")'],
    ['taken', note, 'main > .slide:nth-child(2) .note{DISPLAY: /* not */ None}'],
    ['taken', note, '.slide{color:red; .note{display:none}}'],
    ['taken', note, '.slide{p:not(.x){color:red} & .note{display:none}}'],
    ['taken', note, '@layer base{@supports (color:red){.note{display:none}}}'],
    ['taken', note, '.note{display:none!important} main .slide p.note{display:block}'],
    [
      'taken',
      note,
      '.a::after{content:"}"} .note{display:none} @media print{.note{display:block}}',
    ],
    ['taken', notes, '.notes{display:none} .notes.open, .show-notes .notes{display:block}'],
    ['taken', notes, '.notes{display:none} .slide.active{display:block} .title div{display:flex}'],
    ['taken', notes, 'main:not(.presenter) .notes{display:none}'],
    ['left', notes, ''],
    ['left', note, '.title .note{display:none}'],
    ['left', aside, '.compact aside{display:none}'],
    ['left', note, '.slide .note{display:block} .note{display:none}'],
    ['left', note, '.note{display:block} @layer base{.slide .note{display:none}}'],
    ['left', note, '.note::before{display:none} .note b{display:none} /* .note{display:none} */'],
    ['left', note, '@media (max-width:600px){.note{display:none}}'],
    ['left', note, '.note{opacity:0} .slide.active .note{opacity:1}'],
    ['left', notes, '.notes{opacity:0.5}'],
    ['left', '<div class="notes fragment">', '.fragment{visibility:hidden}'],
    ['warned', note, '.note{opacity:0}'],
    ['warned', notes, '.notes{opacity:0; animation: rise 1s forwards}'],
    ['warned', notes, '.slide > *{opacity:0}'],
    ['warned', note, '.note{display:none} .slide:target .note{display:block}'],
    ['warned', note, '.note{display:none} body.step-2 .note{display:block}'],
    ['warned', note, '.note{display:none} .cur .note{display:block}', 's.classList.add("cur")'],
    ['warned', aside, 'aside{display:none} @media (min-width:800px){aside{display:block}}'],
    ['warned', note, 'body:not(.loaded) .note{display:none}'],
    ['warned', '<p class="note" hidden>', '', 'all(".note")[0].hidden = false'],
    ['warned', '<p class="note" id="answer">', '.note{display:none}', 'show("#answer")'],
  ])('%s: %s under %s', async ([expected, ...parts]) => {
    expect(await outcome(deck(...parts))).toBe(expected);
  });

  test.for([
    ['warned', '<link rel="stylesheet" href="https://cdn.example/theme.css">'],
    ['left', '<link rel="stylesheet" href="hide.css" media="print">'],
    ['left', '<style>@import url(hide.css) print;</style>'],
    ['taken', '<link rel="stylesheet" href="hide.css">'],
    [
      'taken',
      `<link rel="stylesheet" href="data:text/css,${'%20'.repeat(20_000)}.notes%7Bdisplay%3Anone%7D">`,
    ],
  ])('%s with stylesheet %#', async ([expected, head]) => {
    const files = { 'hide.css': '.notes{display:none}' };
    expect(await outcome(page(`${notes}${TEXT}</div>`, head), files)).toBe(expected);
  });
});

test.for([
  ['taken', `<section data-note="${TEXT}"></section>`],
  ['taken', `<div class="page" data-speaker-note="${TEXT}"></div>`],
  ['left', `<style>section::after{content:attr(data-note)}</style><section data-note="${TEXT}">`],
  ['left', '<button data-note="PRICE">'],
  ['warned', `<span data-note="${TEXT}">a word</span>`],
  [
    'taken',
    `<section><script type="application/json" class="a slide-notes">{"n":1e+3,"a":["${TEXT}"]}</script>`,
  ],
  ['left', `<script type="application/json" id="footnotes">["${TEXT}"]</script>`],
  ['warned', `<script type="application/json" id="talk-notes">["${TEXT}"]</script>`],
  ['warned', `<script type="application/json" id="speaker-notes">["${TEXT}"</script>`],
  ['warned', `<script type="application/json">[{"title":"A","notes":"${TEXT}"}]</script>`],
  [
    'taken',
    `<script>const SPEAKER_NOTES = { 1: 'It\\'s', // one\n 2: \`${TEXT}\`, }; say("a b c")</script>`,
  ],
  [
    'taken',
    `<script>var SLConfig = {"deck":{"share_notes":false,"notes":{"a":"${TEXT}"}}}</script>`,
  ],
  ['warned', `<script>const speakerNotes = ["${TEXT}" + name]</script>`],
  ['warned', `<script>const notes = [\n// one\n"${TEXT}"]</script>`],
  ['left', `<script>const notes = ["C4", "PRICE"], footnotes = ["${TEXT}"]</script>`],
  ['warned', '<script src="n.js"></script>', { 'n.js': `window.speakerNotes = ["${TEXT}"]` }],
])('%s: %s', async ([expected, body, files]) => {
  expect(await outcome(page(body), files)).toBe(expected);
});

test('emptied data keeps its shape, and counts one note a slide', async () => {
  const index = readFileSync('test/cases/notes-in-json/index.html', 'utf8');
  const list = '<script>const speakerNotes = ["a", "", { say: "b", also: "c" }];</script>';
  const folder = tempFolder({ 'index.html': index + list });
  const served = await (await serve(folder)).text('/');
  expect(served).toContain('{"title":"","script":"","notes":[""]}');
  expect(served).toContain('["", "", { say: "", also: "" }]');
  const files = await locateDeck(folder, []);
  expect((await findDependencies(files, await files.entry())).notes).toBe(7);
});

test('a panel for notes keeps the parts that its script fills', async () => {
  const panel = '<div class="speaker-notes"><h3 id="price">Notes</h3><p id="text">a</p></div>';
  const { text } = await serve({ 'index.html': page(panel) });
  expect(await text('/')).toContain('<div class="speaker-notes"><i id="text"></i></div>');
});
