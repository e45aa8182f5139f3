import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { deckFolder } from '../support/decks.js';
import { AS_PRESENTER, page, reveal, serve, warningsOf } from './support.js';

const count = (text, word) => text.split(word).length - 1;

/** No SECRET reaches a viewer, every SHOWN does, and a presenter gets both. */
async function expectHidden(files, path = '/') {
  const { text } = await serve(files);
  const written = `${files[path.slice(1) || 'index.html']}`;
  const forViewer = await text(path);
  expect(forViewer).not.toContain('SECRET');
  expect(count(forViewer, 'SHOWN')).toBe(count(written, 'SHOWN'));
  expect(count(await text(path + AS_PRESENTER), 'SECRET')).toBe(count(written, 'SECRET'));
}

const inline = (markdown, attributes = '') =>
  reveal(
    `<section data-markdown ${attributes}><textarea data-template>${markdown}</textarea></section>`,
  );
const remark = (source) =>
  page(`<textarea id="source">${source}</textarea><script>remark.create()</script>`);

test.for([
  [
    'reveal.js',
    reveal(
      `<section data-notes='SECRET'><aside class="notes">SECRET</aside><aside>SHOWN</aside><div class="notes">SHOWN</div><p class="footer footnotes">SHOWN</section>`,
    ),
  ],
  [
    'pandoc',
    page(
      '<div class="notes">SECRET</div><p class="note">SHOWN',
      '<meta name="generator" content="pandoc"><style>.notes{color:red}</style>',
    ),
  ],
  [
    'impress.js',
    page(
      '<div id="impress"><div class="step notes">SHOWN<p class="notes">SECRET</p><footer>SHOWN</footer></div></div>',
    ),
  ],
  [
    'Shower',
    '<body class="shower"><section class="slide"><blockquote><footer>SHOWN</footer></blockquote><footer>SECRET</footer></section>',
  ],
  [
    'ioslides',
    page(
      '<slides><slide><aside class="gdbar">SHOWN</aside><aside class="note"><section>SECRET</section></aside></slide></slides>',
    ),
  ],
  [
    'DZSlides',
    page(
      '<section><div role="note">SECRET</div><details>SECRET</details></section><style>details{display:none}</style><script>Dz.init()</script>',
    ),
  ],
  [
    'Go present',
    page(
      '<script>var notesEnabled = true; var sections = [{"Title":"SHOWN","Notes":["SECRET \\"]","SECRET"]}];\nvar titleNotes = ["SECRET"]</script>',
    ),
  ],
  [
    'a JSON block',
    page(
      '<script type="application/json" id="speaker-notes">["SECRET", {"SHOWN": "SECRET"}]</script>',
    ),
  ],
  [
    'comments',
    page(
      '<!-- SHOWN --><!-- Notes: SECRET --><!-- <section><aside class="notes">SECRET</aside></section> -->',
    ),
  ],
  [
    'unmistakable names',
    page(
      '<p class="speaker-notes">SECRET</p><div class="presenter_notes">SECRET</div><notes>SECRET</notes>',
    ),
  ],
  [
    'what the CSS hides',
    page(
      '<section><p class="note">SECRET</p></section><p class="note">SHOWN</p><aside>SECRET</aside>',
      '<style>section .note, aside { display: none }</style>',
    ),
  ],
  [
    'what the CSS shows',
    page(
      '<div class="notes">SHOWN</div><p class="note" role="note">SHOWN</p><section class="slide"><p class="footer">SHOWN</section>',
      '<style>.notes{color:red} @media print{.notes{display:none}} .slide:not(.on) .note{display:none}</style>',
    ),
  ],
  [
    'indented Markdown',
    inline(
      '\r\n\t\tSHOWN, Note: SHOWN\r\n\t\tNote:\r\n\t\tSECRET\r\n\r\n\t\t---\r\n\t\tSHOWN\r\n\t\tnotes: SECRET &amp; SECRET\r\n\t',
    ),
  ],
  [
    'Markdown with its own separators',
    inline(
      'SHOWN\nNote: SHOWN\nRéplique: SECRET\n---\nSECRET\n===\nSHOWN',
      'data-separator="^===$" data-separator-notes="^Réplique:"',
    ),
  ],
  [
    'Markdown with a broken separator',
    inline('SHOWN\nNote: SECRET\n---\nSHOWN', 'data-separator="(" data-separator-notes="["'),
  ],
  [
    'Markdown in a script',
    reveal(
      '<section data-markdown><script type="text/template">\n  SHOWN\n  Note: SECRET\n</script><aside class="notes">SECRET</aside></section>',
    ),
  ],
  [
    'bare Markdown',
    reveal(
      '<section data-markdown>\n  SHOWN\n\n  Note: SECRET <b>SECRET</b>\n</section><section>SHOWN</section>',
    ),
  ],
  [
    'HTML in Markdown',
    inline(
      '`<aside class="notes">SHOWN</aside>`\n&lt;aside class="notes">SECRET&lt;/aside>\n<!-- .slide: data-notes="SECRET" id="SHOWN" -->',
    ),
  ],
  [
    'remark',
    remark(
      'SHOWN???\nNote: SHOWN\n???\nSECRET\n--\nSHOWN\n```\n???\nSHOWN\n```\n???\n```\n---\nSECRET\n```\n---\n.left[\n???\nSHOWN]',
    ),
  ],
  [
    'indented remark',
    remark(
      '\r\n    [SHOWN][a]\r\n    ???\r\n    SECRET\r\n    [a]: SHOWN\r\n    [b]: SECRET\r\n    ---\r\n    SHOWN\r\n  ',
    ),
  ],
])('notes in a page: %s', ([, index]) => expectHidden({ 'index.html': index }));

test('a note is recognised by an imported stylesheet', () =>
  expectHidden({
    'index.html': page('<p class="note">SECRET</p>', '<link rel="stylesheet" href="css/a.css">'),
    'css/a.css': '@import "b.css";',
    'css/b.css': '@media screen { p.note { display: none; } }',
  }));

describe('Markdown that the deck loads', () => {
  const forReveal = 'SHOWN\nNote: SECRET\n\n---\n\nSHOWN\n\nNote:\nSECRET\n';
  const forRemark = 'SHOWN\r\n???\r\nSECRET\r\n---\r\nNote: SHOWN\r\n';
  const script = (code) => page(`<script>${code}</script>`);

  test.for([
    [
      'by data-markdown',
      reveal('<section data-markdown="./a.md?v=2"></section>'),
      'a.md',
      forReveal,
    ],
    ['under any name', reveal('<section data-markdown="a.txt"></section>'), 'a.txt', forReveal],
    [
      'with CRLF and a BOM',
      reveal('<section data-markdown="a.md"></section>'),
      'a.md',
      `\ufeff${forReveal.replaceAll('\n', '\r\n')}`,
    ],
    [
      'with separators in the options',
      reveal(
        '<section data-markdown="a.md"></section>',
        String.raw`<script>Reveal.initialize({ markdown: { notesSeparator: '^\\s*Say:', separator: "\n==\n" } })</script>`,
      ),
      'a.md',
      'SHOWN\n Say: SECRET\n==\nSHOWN',
    ],
    [
      'by an old reveal.js',
      reveal(
        '<section data-markdown="a.md"></section>',
        '<script src="https://cdn.example/reveal.js@3.9.2/js/reveal.js"></script>',
      ),
      'a.md',
      'SHOWN Note: SECRET',
    ],
    ['by sourceUrl', script('remark.create({ sourceUrl: "a.md" })'), 'a.md', forRemark],
    [
      'by a computed name',
      script('remark.create({ sourceUrl: location.search.slice(1) })'),
      'a.md',
      forRemark,
    ],
    [
      'by an unknown engine',
      script('fetch("a.md")'),
      'a.md',
      'SHOWN <!-- SECRET -->\n::: notes\nSECRET\n:::\nSHOWN\n---\nSHOWN\n???\nSECRET',
    ],
    [
      'by an unknown engine, with a marker of its own',
      script('fetch("a.md")'),
      'a.md',
      '## Notes\nSHOWN\n---notes---\nSECRET\n---\nSHOWN\n== Speaker notes ==\nSECRET',
    ],
  ])('%s', ([, index, name, markdown]) =>
    expectHidden({ 'index.html': index, [name]: markdown }, `/${name}`),
  );

  test('by a script file', () => {
    const index = page('<script src="js/start.js"></script>');
    return expectHidden(
      {
        'index.html': index,
        'js/start.js': "remark.create({sourceUrl: 'a.md'})",
        'a.md': forRemark,
      },
      '/a.md',
    );
  });

  test.for([
    ['utf16le', '\ufeff', 'utf-16le'],
    ['latin1', '', 'windows-1252'],
  ])('in %s', async ([codec, bom, charset]) => {
    const { get } = await serve({
      'index.html': reveal(
        '<section data-markdown="é.md" data-separator-notes="^Réplique:"></section>',
      ),
      'é.md': Buffer.from(`${bom}café\nRéplique: SECRET\n`, codec),
    });
    const { bytes, headers } = await get('/%C3%A9.md', { Range: 'bytes=0-' });
    expect(bytes.toString(codec)).toBe(`${bom}café\nRéplique:\n`);
    expect(headers['content-type']).toContain(charset);
  });
});

test("no cache keeps a presenter's copy, or stands in for it", async () => {
  const { get } = await serve(await deckFolder('reveal6-markdown'));
  for (const path of ['/', '/slides.md']) {
    const { etag } = (await get(path)).headers;
    const { status, headers } = await get(path + AS_PRESENTER, { 'If-None-Match': etag });
    expect([status, headers['cache-control'], headers.etag]).toEqual([200, 'no-store', undefined]);
  }
  expect((await get('/slides.md?deckhand-copy=guess')).text).not.toContain('NOTE-3');
});

test.for(['reveal6', 'reveal6-markdown'])('keepNotes leaves them in %s', async (name) => {
  const { text } = await serve(await deckFolder(name), { keepNotes: true });
  expect((await text('/')) + (await text('/slides.md'))).toContain('NOTE-3');
});

test.for([
  ...['reveal3', 'reveal6', 'reveal6-markdown', 'pandoc-revealjs', 'marp', 'remark'],
  ...['impress', 'shower', 'dzslides', 'bespoke', 'css-target', 'slidy', 'deck-stage'],
])('no file of the %s sample gives its note away', async (name) => {
  const folder = await deckFolder(name);
  const { text, deck } = await serve(folder);
  const all = async (query) =>
    (await Promise.all(readdirSync(folder).map((file) => text(`/${file}${query}`)))).join();
  expect(await all('')).toContain('SLIDE-5');
  expect(await all('')).not.toContain('NOTE-3');
  expect(await all(AS_PRESENTER)).toContain('NOTE-3');
  expect(warningsOf(deck)).toEqual([]);
});

describe('notes that are compiled into a script', () => {
  test("the banner names Slidev's, unless notes are kept anyway", async () => {
    const folder = await deckFolder('slidev-hash');
    expect(warningsOf((await serve(folder)).deck)).toEqual([
      expect.stringMatching(/can't be hidden.*--without-notes/),
    ]);
    expect(warningsOf((await serve(folder, { keepNotes: true })).deck)).toEqual([]);
  });

  test.for([
    'const slides = [{ title: "A", notes: "Say hello" }]',
    'remark.create({ source: "# A\\n???\\nSay hello" })',
    'deck.innerHTML = `<aside class="notes">Say hello</aside>`',
  ])('the banner names %s', async (code) => {
    const { deck } = await serve({ 'index.html': page(`<script>${code}</script>`) });
    expect(warningsOf(deck)).toEqual([expect.stringContaining("can't be hidden")]);
  });
});
