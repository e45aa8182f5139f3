import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { printedNotesAsHtml } from '../../server/decks/documents/notes/printed.js';
import { fill, pdfString, text } from './make-pdf.mjs';
import { meanColour } from './pixels.mjs';
import { numbered, pdfFile, present, sample, tintOf } from './support.js';

const shapeOf = (slides) => slides.map(({ title, steps }) => `${title} ×${steps}`);
const notesOf = async (talk) => (await talk.slides()).map(({ notes }) => notes);
const note = (type, contents) =>
  `/Subtype /${type} /Rect [300 100 600 200] /C [1 0 0] /DA (/F 40 Tf 0 g) /Contents ${pdfString(contents)}`;
/** As at the top left of Beamer's note page. */
const dateAt = (x, y) => `BT /F 9 Tf 0 1 -1 0 ${x} ${y} Tm (2026-01-31) Tj ET\n`;

test.each(['sidecar.pdf', 'annotations.pdf', 'second-screen.pdf'])(
  '%s has three slides in five steps, and its notes reach the phone alone',
  async (name) => {
    const talk = await present(sample(name));
    const slides = await talk.slides();
    expect(shapeOf(slides)).toEqual(['SLIDE-1 ×1', 'SLIDE-2 ×3', 'SLIDE-3 ×1']);
    expect(slides.map(({ notes }) => notes.replace(/<\/?strong>/g, ''))).toEqual([
      '<p>NOTE-1 say hello</p>',
      '<p>NOTE-2 one at a time</p>',
      '<p>NOTE-3 thank the hosts</p>',
    ]);

    const steps = [1, 2, 3, 4, 5];
    const pictures = await Promise.all(steps.map((step) => talk.picture(step)));
    expect(pictures.map(tintOf)).toEqual(['red', 'green', 'green', 'green', 'blue']);
    expect(pictures[0]).toMatchObject({ width: 480, height: 270 });
    const contents = await Promise.all(steps.map(talk.content));
    expect(contents[2].lines).toEqual(['SLIDE-2', 'Points BUILD-2-1']);
    const page = await (await talk.get('?deckhand-copy=forged')).text();
    expect(page + JSON.stringify(contents)).not.toContain('NOTE');
    for (const path of [name, 'sidecar.pdfpc']) expect((await talk.get(path)).status).toBe(404);
  },
);

test('--keep-notes gives everyone the notes and the file, but no other file', async () => {
  const talk = await present(sample('sidecar.pdf'), { keepNotes: true });
  expect((await talk.data()).slides[0].notes).toBe('<p>NOTE-1 say <strong>hello</strong></p>');
  const file = Buffer.from(await (await talk.get('sidecar.pdf')).arrayBuffer());
  expect(file.equals(readFileSync(sample('sidecar.pdf')))).toBe(true);
  expect((await talk.get('annotations.pdf')).status).toBe(404);
});

describe('overlays', () => {
  test('share a label, but an unnumbered frame with that label is a slide of its own', async () => {
    const pages = [
      { label: '1', title: 'One', lines: ['first'] },
      { label: '1', title: 'One', lines: ['replaced'] },
      { label: '2', title: 'One', lines: ['replaced', 'on another frame'] },
      { label: '2', title: 'Thanks' },
    ];
    const talk = await present(pdfFile(pages));
    expect(shapeOf(await talk.slides())).toEqual(['One ×2', 'One ×1', 'Thanks ×1']);
  });

  const stepsOf = async (pages, creator) => {
    const footed = pages.map(([title, body, foot]) => ({
      title,
      lines: [body],
      draw: text(foot, 600, 12, 9),
    }));
    return (await (await present(pdfFile(footed, { creator }))).slides()).map(({ steps }) => steps);
  };

  test('are found despite a footer that counts pages', async () => {
    const pages = [
      ['A', 'one', '1 / 4'],
      ['A', 'one two', '2 / 4'],
      ['B', 'a picture', '3 / 4'],
      ['B', 'a picture', '4 / 4'],
    ];
    for (const creator of ['Typst', 'Google'])
      expect(await stepsOf(pages, creator)).toEqual([2, 1, 1]);
  });

  test('may replace words if they share a slide’s number, but not just a date', async () => {
    const pages = (feet) => [...'AABBC'].map((title, at) => [title, `word${at}`, feet[at]]);
    expect(await stepsOf(pages('11234'), 'Typst')).toEqual([2, 1, 1, 1]);
    expect(await stepsOf(pages(Array(5).fill('May 2026')), 'Typst')).toEqual([1, 1, 1, 1, 1]);
  });

  test('without labels are pages that keep the title and only add words', async () => {
    const pages = [
      { draw: text('Plan', 300, 200, 32) },
      { title: 'Plan', lines: ['first'] },
      { title: 'Plan', lines: ['first', 'second'] },
      { title: 'Plan', lines: ['something else'] },
      {},
      {},
    ];
    const talk = await present(pdfFile(pages));
    expect((await talk.slides()).map(({ steps }) => steps)).toEqual([1, 2, 1, 1, 1]);
  });
});

test('a title is the bookmark, unless that only counts slides, or else the heading', async () => {
  const pages = [
    { bookmark: 'Slide 1: 日本語 </script>', title: 'Ignored' },
    {
      bookmark: 'Slide 2',
      title: 'Heading',
      lines: ['body'],
      draw: text('Running head', 40, 392, 8),
    },
    { bookmark: 'Slide 3', draw: text('Acme', 40, 380, 12) + text('Centred', 200, 200, 48) },
    { bookmark: 'Part 2', title: 'Ignored too' },
  ];
  const titles = (await (await present(pdfFile(pages))).slides()).map(({ title }) => title);
  expect(titles).toEqual(['日本語 </script>', 'Heading', 'Centred', 'Part 2']);
});

test('a footer is no title, but a large caption is', async () => {
  const pages = [{ draw: text('Acme 2026', 40, 12, 9) }, { draw: text('A view', 40, 12, 30) }];
  expect(shapeOf(await (await present(pdfFile(pages))).slides())).toEqual([' ×1', 'A view ×1']);
});

describe('a pdfpc file', () => {
  const withPdfpc = (pages, content) =>
    present(pdfFile(pages, { files: { 'talk.pdfpc': content } }));

  test('keeps lines, lists and angle brackets, and can hide and group pages', async () => {
    const pages = [
      { idx: 0, note: 'A List<T> & <img src=x>\nPoll: Which?\n- An array *\n- A list' },
      { idx: 1, hidden: true, note: 'unused' },
      { idx: 2, note: 'before' },
      { idx: 3, forcedOverlay: true, note: 'after' },
    ];
    const talk = await withPdfpc(numbered(4), JSON.stringify({ pages }));
    expect(shapeOf(await talk.slides())).toEqual(['Page 1 ×1', 'Page 3 ×2']);
    expect(await notesOf(talk)).toEqual([
      '<p>A List&lt;T&gt; &amp; &lt;img src=x&gt;<br>Poll: Which?</p>\n<ul>\n<li>An array *</li>\n<li>A list</li>\n</ul>',
      '<p>before</p><p>after</p>',
    ]);
    expect((await talk.content(2)).lines).toEqual(['Page 3']);
    expect((await talk.part('4-480.webp')).status).toBe(404);
  });

  test('finds its slide by label after overlays were added above it', async () => {
    const pages = ['1', '1', '2'].map((label) => ({ label, title: `Frame ${label}` }));
    const talk = await withPdfpc(
      pages,
      '{"pages":[{"idx":1,"label":"2","overlay":0,"note":"two"}]}',
    );
    expect(await notesOf(talk)).toEqual(['', '<p>two</p>']);
  });

  test('of the older form counts slides, not pages', async () => {
    const old = '[file]\r\ntalk.pdf\r\n[skip]\r\n2,\r\n[notes]\r\n### 2\r\nsee \\[1\\]\r\n';
    expect(await notesOf(await withPdfpc(numbered(3), old))).toEqual(['', '<p>see [1]</p>']);
  });

  test('of the older form counts them as pdfpc does, however they are grouped here', async () => {
    const old = '[notes]\n### 1\none\n### 2\ntwo\n### 3\nthree\n';
    const unlabelled = [{ title: 'A' }, { title: 'A', lines: ['more'] }, { title: 'B' }];
    expect(await notesOf(await withPdfpc(unlabelled, old))).toEqual([
      '<p>one</p><p>two</p>',
      '<p>three</p>',
    ]);
    const labelled = ['1', '1', '2'].map((label, at) => ({ label, title: 'ABC'[at] }));
    expect(await notesOf(await withPdfpc(labelled, old))).toEqual(['<p>one</p>', '', '<p>two</p>']);
  });

  test('may be attached to the PDF', async () => {
    const attachment = '{"disableMarkdown":true,"pages":[{"idx":0,"note":"*a*\\nb"}]}';
    const talk = await present(pdfFile(numbered(1), { attachment }));
    expect(await notesOf(talk)).toEqual(['<p>*a*</p><p>b</p>']);
  });
});

test('annotations are notes, and are not drawn', async () => {
  const annotations = [note('Text', 'שלום\rsecond line'), note('FreeText', 'typed on')];
  const talk = await present(
    pdfFile([{ annotations }, { annotations: [note('Highlight', 'why')] }]),
  );
  expect(await notesOf(talk)).toEqual([
    '<p dir="auto">שלום<br>second line</p><p>typed on</p>',
    '<p>why</p>',
  ]);
  expect((await talk.picture(1)).data.every((value) => value === 255)).toBe(true);
});

describe('a second screen', () => {
  const halves = {
    size: [1440, 405],
    draw:
      fill('1 0 0', 0, 0, 720, 405) +
      fill('0 0 1', 720, 0, 720, 405) +
      text('West', 40, 200) +
      text('East', 760, 200),
  };
  const seen = async (talk) => ({
    tint: tintOf(await talk.picture(1)),
    lines: (await talk.content(1)).lines.join(' '),
    notes: (await notesOf(talk))[0],
  });

  test.each([
    [undefined, { tint: 'red', lines: 'West', notes: '<p>East</p>' }],
    ['left', { tint: 'blue', lines: 'East', notes: '<p>West</p>' }],
    ['none', { tint: 'blue', lines: 'West East', notes: '' }],
  ])('given as %s', async (secondScreen, expected) => {
    expect(await seen(await present(pdfFile([halves]), { secondScreen }))).toEqual(expected);
  });

  test('is not guessed for 21:9 slides, or for a wide wall in PowerPoint', async () => {
    const cinema = await present(pdfFile([{ ...halves, size: [960, 405] }]));
    const wall = await present(pdfFile([halves], { creator: 'Microsoft PowerPoint' }));
    for (const talk of [cinema, wall]) expect((await seen(talk)).lines).toBe('West East');
  });

  test('below the slide is found by Beamer’s header, and no tile shows it', async () => {
    const draw =
      fill('0 0 0', 0, 0, 400, 300) +
      text('Slide', 40, 500) +
      dateAt(20, 235) +
      text('Secret', 40, 150);
    const talk = await present(pdfFile([{ size: [400, 600], draw }]));
    expect(await seen(talk)).toMatchObject({ lines: 'Slide', notes: '<p>Secret</p>' });
    expect(meanColour(await talk.picture(1, '3-2-2'), 0, 0, 1, 1)[0]).toBeCloseTo(255, 0);
  });

  test('leaves touying’s header out of the notes', async () => {
    // Octal 227 is the dash.
    const dash = (words) => text(`@ ${words}`, 874, 411, 24).replace('@', '\\227');
    const section = text('1. Section', 874, 442, 24);
    const body = text('Say this', 890, 340, 24);
    const pages = [
      section + dash('A heading that') + text('runs over', 874, 380, 24) + body,
      section + dash(''),
      dash('No section') + body,
      text('Only notes', 874, 442, 24),
    ].map((draw) => ({ size: [1684, 474], draw }));
    expect(await notesOf(await present(pdfFile(pages)))).toEqual([
      '<p>Say this</p>',
      '',
      '<p>Say this</p>',
      '<p>Only notes</p>',
    ]);
  });

  test('keeps the items of a list whole, and its levels', async () => {
    const lines = [
      ['- See', 780],
      ['https://example.org', 792],
      ['- inner', 810],
      ['- Next', 780],
      ['After', 760],
    ];
    const draw = lines.map(([words, x], at) => text(words, x, 300 - 30 * at)).join('');
    expect(await notesOf(await present(pdfFile([{ ...halves, draw }])))).toEqual([
      '<ul><li>See https://example.org<ul><li>inner</li></ul></li><li>Next</li></ul><p>After</p>',
    ]);
  });

  test('keeps a poll’s lines, and joins those that the margin broke', () => {
    const lines = [
      ['A long line that runs', 0.95],
      ['on, to the margin', 0.9],
      ['Poll: 1 < 2?', 0.4],
      ['• Yes *', 0.2],
      ['– No', 0.2],
    ].map(([text, width]) => ({
      text,
      isUpright: true,
      box: { x: 0, y: 0.5, width, height: 0.05 },
    }));
    expect(printedNotesAsHtml(lines)).toBe(
      '<p>A long line that runs on, to the margin</p><p>Poll: 1 &#60; 2?</p><ul><li>Yes *</li><li>No</li></ul>',
    );
  });
});

test('Beamer’s note pages between the slides are notes, not steps', async () => {
  const notePage = { draw: dateAt(30, 330) + text('Header', 100, 350) + text('Secret', 40, 200) };
  const talk = await present(pdfFile([{ title: 'One' }, notePage, { title: 'Two' }]));
  expect(await notesOf(talk)).toEqual(['<p>Secret</p>', '']);
  expect((await talk.content(2)).lines).toEqual(['Two']);
});
