/** The grammar of polls in speaker notes. Set SEED for other runs of the property tests. */
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { marked } from 'marked';
import { parseFragment } from 'parse5';
import { describe, expect, test } from 'vitest';
import { readPolls as readWith } from '../../protocol/poll-notes.js';
import { markdownAsHtml, textAsHtml } from '../../server/decks/documents/notes/html.js';
import { printedNotesAsHtml } from '../../server/decks/documents/notes/printed.js';
import { needTool } from '../support/needs.js';

const readPolls = (html) => readWith(html, parseFragment);

const NOTE = 'Poll: Which is faster?\n- An array *\n- A linked list';
const poll = (options, correct = []) => ({ kind: 'one', question: 'Q?', options, correct });
const PARSED = { ...poll(['An array', 'A linked list'], [0]), question: 'Which is faster?' };

test('polls are read from notes in every shape that they come in', () => {
  const pandoc = (input, ...flags) => String(execFileSync(needTool('pandoc'), flags, { input }));
  const long = `${'Which of these is, all things considered, '.repeat(3)}the faster?`;
  const cases = [
    [NOTE, [PARSED]],
    [NOTE.replaceAll('\n', '\r'), [PARSED]],
    [NOTE.replaceAll('\n', '<br>').replace('Poll', 'POLL'), [PARSED]],
    [NOTE.replace(/.+/g, '<p>$&</p>').replaceAll('- ', '• '), [PARSED]],
    [`Say this first.\n\n${NOTE}\nThen this - in private.\n- Not an option`, [PARSED]],
    [pandoc(NOTE), [PARSED]],
    [pandoc(NOTE, '--wrap=none'), [PARSED]],
    [pandoc(NOTE.replace('\n', '\n\n').replace('Poll:', '**Poll:**')), [PARSED]],
    [pandoc(NOTE.replaceAll('\n', '\n\n')), [PARSED]],
    [pandoc(`- Poll: Q?\n  - A\n  - B *\n- Private`), [poll(['A', 'B'], [1])]],
    [pandoc(`Poll: ${long}\n\n1. ${long}\n2. B`), [{ ...poll([long, 'B']), question: long }]],
    [pandoc(`Rating: ${long}\n\nprivate`), [{ kind: 'rating', question: long }]],
    [
      'Poll: Q?\n- A\\*\n- <code>char *</code>\n- 2 * 3*\n- *new*',
      [poll(['A*', 'char *', '2 * 3', '*new*'], [2])],
    ],
    ['Poll: Q?\n- -1\n- a &lt;b&gt; - c', [poll(['-1', 'a <b> - c'])]],
    ['Poll: Q?\n(wait a moment)\n- A\n- B', [poll(['A', 'B'])]],
    [
      'poll (Several): Q?\n- A *\n- B *\nRating: The pace\nThank them.\nWords: どう？',
      [
        { ...poll(['A', 'B'], [0, 1]), kind: 'several' },
        { kind: 'rating', question: 'The pace' },
        { kind: 'words', question: 'どう？' },
      ],
    ],
    [pandoc('Rating: How was it?\nprivate'), [{ kind: 'rating', question: 'How was it?' }]],
    [pandoc(`Poll: Q?\n\n- A\n- ${long} *`), [poll(['A', long], [1])]],
    [pandoc(`Poll: ${long}\n- A\n- B`), [{ ...poll(['A', 'B']), question: long }]],
    ['Poll: Q?\n- A\n  - private\n    too\n- B', [poll(['A', 'B'])]],
    [pandoc('Poll: Q?\n\n- A\n  - private\n- B'), [poll(['A', 'B'])]],
    ['<p>Poll: Q?\n- A\n- B</p><p>- private</p>', [poll(['A', 'B'])]],
    ['Poll: Q?<ul><li>A<li>B\n    and C</ul><ul><li>private</ul>', [poll(['A', 'B and C'])]],
    ['Mention the poll: it closes soon. In other words: hurry.', []],
  ];
  for (const [html, polls] of cases) {
    expect.soft(readPolls(html).polls, html).toEqual(polls);
    expect.soft(readPolls(html).faults, html).toEqual([]);
  }
});

test.each([
  ['Rating:\nprivate', 'needs a question'],
  ['Poll: Q?\nRemember:\n- private\n- private', 'needs two options'],
  ['Poll: Q?\n- A\n\n- private', 'needs two options'],
  [marked.parse('- Poll: Q?\n- private\n- private'), 'needs two options'],
  [marked.parse('Poll: Q?\n- A\n- B\n\n- private'), 'blank line'],
  ['Poll: Q?\n- A\n-\n- B', 'is empty'],
  [`Poll: Q?${'\n- A'.repeat(13)}`, '12 options'],
  [`Poll: Q?\n- A\n- ${'B'.repeat(201)}`, '200 characters'],
  [`Words: ${'Q'.repeat(301)}`, '300 characters'],
])('a poll that cannot open has a reason, and stays in the notes: %j', (notes, reason) => {
  const faults = [{ reason: expect.stringContaining(reason) }];
  expect(readPolls(notes)).toMatchObject({ polls: [], faults, notes });
});

test('a typed line break is not taken for Pandoc’s, wherever it falls', () => {
  for (let length = 50; length < 80; length++) {
    const option = 'B'.repeat(length);
    expect(readPolls(`<p>Poll: Q?\n- A\n- ${option}\nprivate</p>`).polls).toEqual([
      poll(['A', option]),
    ]);
  }
});

test('on a printed page of notes, a gap or an unindented line ends the options', () => {
  const line = (text, y, width = 0.3) => ({
    text,
    size: 11,
    isUpright: true,
    box: { x: 0.1, y, width, height: 0.04 },
  });
  const start = [line('Poll: Q?', 0.3), line('• A', 0.35), line('• B', 0.4, 0.8)];
  for (const ending of [line('private', 0.45), line('• private', 0.5)]) {
    expect(readPolls(printedNotesAsHtml([...start, ending])).polls).toEqual([poll(['A', 'B'])]);
  }
});

test('the notes lose the poll’s source and nothing else', () => {
  const notesOf = (html) => readPolls(html).notes;
  expect(notesOf(`Before\n${NOTE}\nAfter &lt;b&gt;`)).toBe('Before\nAfter &lt;b&gt;');
  expect(notesOf(marked.parse(`*Before*\n\n${NOTE}`))).toBe('<p><em>Before</em></p>');
  expect(notesOf('<p>Rating: Good? Thank them.</p>')).toBe('<p>Thank them.\n</p>');
});

describe('whatever is written around a poll', () => {
  const settings = { seed: Number(process.env.SEED ?? 1), numRuns: 300 };
  const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const FORMS = {
    'plain text': escape,
    'indented HTML': (text) => escape(text).replace(/^/gm, '      ').trim(),
    'lines with <br>': (text) => escape(text).replaceAll('\n', '<br>\n'),
    'a Marp comment': (text) => `<p>${escape(text)}</p>`,
    Markdown: (text) => marked.parse(text),
    'a PDF’s comment': textAsHtml,
    'a pdfpc file': markdownAsHtml,
  };

  const word = fc.constantFrom('list', 'Tree', 'x < y', 'R&D', '42', 'どう', 'نعم', "it's");
  const phrase = fc.array(word, { minLength: 1, maxLength: 3 }).map((words) => words.join(' '));
  const secret = fc.constantFrom('secret', 'Secret.', 'a secret?', '(secret)', 'secret - a - b');
  const written = fc.record({
    label: fc.constantFrom('Poll', 'poll (several)', 'RATING', 'Words'),
    question: fc.tuple(phrase, fc.constantFrom('', '?')).map((parts) => parts.join('')),
    options: fc.array(fc.record({ start: phrase, end: fc.option(phrase), isRight: fc.boolean() }), {
      minLength: 2,
      maxLength: 5,
    }),
    before: fc.array(secret, { maxLength: 2 }),
    after: fc.array(fc.tuple(fc.constantFrom('\n', '\n\n', '\n\n- '), secret), { maxLength: 3 }),
  });

  test.each(Object.keys(FORMS))('in %s, it stays private and in the notes', (form) => {
    const property = fc.property(written, ({ label, question, options, before, after }) => {
      if (!/^poll/i.test(label)) options = [];
      // Markdown leaves no trace of whether a line after the last option was indented.
      if (form === 'Markdown' && options.length > 0) options.at(-1).end = null;
      const bullets = options.map(
        ({ start, end, isRight }) => `\n- ${start}${end ? `\n  ${end}` : ''}${isRight ? ' *' : ''}`,
      );
      const poll = `${label}: ${question}${bullets.join('')}`;
      const text = [...before, poll].join('\n') + after.flat().join('');
      const { polls, faults, notes } = readPolls(FORMS[form](text));

      expect(JSON.stringify(polls)).not.toMatch(/secret/i);
      expect(notes.match(/secret/gi) ?? []).toHaveLength(before.length + after.length);
      if (form === 'Markdown' && faults[0]?.reason.includes('has a blank line')) {
        return void expect(text).toContain('\n\n- ');
      }
      expect(polls).toHaveLength(1);
      expect(polls[0].question).toBe(question);
      expect(polls[0].options ?? []).toEqual(
        options.map(({ start, end }) => (end ? `${start} ${end}` : start)),
      );
      expect(polls[0].correct ?? []).toEqual(
        options.flatMap(({ isRight }, index) => (isRight ? index : [])),
      );
      expect(notes).not.toMatch(/list|Tree|42|poll|rating|words/i);
    });
    fc.assert(property, settings);
  });

  test('broken HTML never throws, and gives only polls that the server would take', () => {
    const tags = ['<ul>', '<li>', '</li>', '</ul>', '<p>', '</p>', '<br>', '<b>', '<table>', '<'];
    const piece = fc.constantFrom(...tags, 'Poll: ', 'Words:', '\n', '\n- ', ' *', '  ', 'a', '?');
    const property = fc.property(fc.array(piece, { maxLength: 40, size: 'max' }), (pieces) => {
      for (const { question, options = ['a', 'b'] } of readPolls(pieces.join('')).polls) {
        expect([question, ...options]).not.toContain('');
        expect(options.length).toBeGreaterThan(1);
      }
    });
    fc.assert(property, { ...settings, numRuns: 2_000 });
  });
});
