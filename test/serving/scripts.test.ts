/** A comment never makes a file public, and code that names a file does, whatever is around it. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDeck } from '../../server/cli/check/index.js';
import { readScript } from '../../server/decks/html/scripts/script.js';
import { tempFolder } from '../support/folders.js';
import { makeSymlink } from '../support/needs.js';
import { page, reveal, script, serve, serveIn } from './support.js';

const SECRET = '"../clients/budget.csv"';
const WANTED = '"../shared/chart.png"';
const BULK = 'a(1);'.repeat(60_000);
const babel = (code) => page(`<script type="text/babel">${code}</script>`);
const style = (css) => page('', `<style>${css}</style>`);

test.for([
  ['a comment after code', script(`let total = 42; // from ${SECRET}\nload(${WANTED})`)],
  ['a block comment', script(`load(/* ${SECRET}\n${SECRET} */ ${WANTED})`)],
  ['a comment that never ends', script(`load(${WANTED}) /* ${SECRET}`)],
  ['an HTML comment in a script', script(`load(${WANTED}) <!-- ${SECRET}`)],
  ['slashes in a string', script(`a("http://x", '/*', ${WANTED}) // */ ${SECRET}`)],
  ['a quote in a regular expression', script(`a(/['"]\\/*/, ${WANTED}) // ' ${SECRET}`)],
  [
    'a name in a regular expression',
    script(`if (a) /${SECRET.replaceAll('/', '\\/')}/; b(${WANTED})`),
  ],
  ['a division', script(`a(b / 2, ${WANTED}, c / 2) // ${SECRET}`)],
  ['a template', script(`a(\`// \${b(\`\${{ c: 1 }.c}\`, ${WANTED}) /* ${SECRET} */}\`)`)],
  ['markup in a template', script(`a(\`<img src=${WANTED}><!-- <a href=${SECRET}> -->\${b}\`)`)],
  ['a sentence in a string', script(`a('figures from ${SECRET}', ${WANTED})`)],
  ['compiled JSON', script(`JSON.parse('{"a":${WANTED}}') // ${SECRET}`)],
  [
    'JSX',
    babel(`a(<p>Don't see ${SECRET} {/* ${SECRET} */}<img src=${WANTED} /></p>) // ${SECRET}`),
  ],
  ['TypeScript', babel(`@a class B<T> { c?: T } // ${SECRET}\nload(${WANTED})`)],
  ['a string that never ends', script(`a('oops); // ${SECRET}\nload(${WANTED})`)],
  ['a string that ends early', script(`a('it's'); // it's ${SECRET}\nload(${WANTED})`)],
  ['a template that never ends', script(`load(${WANTED}); a(\`b\n// ${SECRET}`)],
  ['a long bundle', script(`${BULK}/* ${SECRET} */load(${WANTED});${BULK}// ${SECRET}`)],
  ['an event handler', page(`<p onclick='load(${WANTED}) // ${SECRET}'>`)],
  [
    'a module',
    page('<script type="module" src="a.js"></script>'),
    {
      'a.js': `a(${WANTED}); // import b from ${SECRET}`,
    },
  ],
  ['a YAML list', script('fetch("a.yml")'), { 'a.yml': `- ${WANTED} # ${SECRET}\n# - ${SECRET}` }],
  ['a JSON list', script('fetch("a.json")'), { 'a.json': `[${WANTED} // ${SECRET}\n]` }],
  ['a CSS comment', style(`a { content: "/*"; background: url(${WANTED}) /* url(${SECRET}) */ }`)],
  ['a CSS comment that never ends', style(`a { background: url(${WANTED}) } /* url(${SECRET})`)],
  ['a CSS string', style(`a { content: 'url(${SECRET})'; background: url(${WANTED}) }`)],
  ['slashes in CSS', style(`a { // b: url(${SECRET});\n background: url(${WANTED}) }`)],
  [
    'an HTML comment',
    page(`<!-- <script>a(${SECRET})</script><a href=${SECRET}> --><img src=${WANTED}>`),
  ],
  [
    'Markdown comments',
    reveal('<section data-markdown="a.md"></section>'),
    {
      'a.md': `<img src=${WANTED}>\n\n[//]: # (<a href=${SECRET}>)\n\n<!-- <a href=${SECRET}>`,
    },
  ],
])('%s', async ([, index, more = {}]) => {
  const own = Object.entries({ 'index.html': index, ...more });
  const { status, deck, outer } = await serveIn(
    {
      ...Object.fromEntries(own.map(([name, text]) => [`talk/${name}`, text])),
      'clients/budget.csv': '',
      'shared/chart.png': '',
    },
    'talk',
  );
  expect([await status('/shared/chart.png'), await status('/clients/budget.csv')]).toEqual([
    200, 404,
  ]);
  expect(deck.outsideFiles).toEqual([join(outer, 'shared/chart.png')]);
});

test('other work goes on while a bundle is read', async () => {
  let turns = 0;
  let next = setImmediate(function count() {
    turns++;
    next = setImmediate(count);
  });
  await readScript(BULK.repeat(4));
  clearImmediate(next);
  expect(turns).toBeGreaterThan(8);
});

test('a file that is no script at all does no harm', async () => {
  const { status } = await serve({
    'index.html': page('<script src="a.js"></script>'),
    'a.js': "\\@'\n".repeat(200_000),
  });
  expect(await status('/')).toBe(200);
});

test('check lists every outside file, also those of linked pages and behind links', async () => {
  const outer = tempFolder({
    'talk/index.html': page('<img src="../a.png"><img src="own.png"><a href="2.html">2</a>'),
    'talk/2.html': page('<img src="linked/b.png">'),
    'talk/own.png': '',
    'a.png': '',
    'store/b.png': '',
    'store/unused.png': '',
  });
  makeSymlink('../store', join(outer, 'talk/linked'));
  const { outcome, report } = await checkDeck(join(outer, 'talk'), { keepNotes: false });
  expect(outcome.files.outside).toEqual([join(outer, 'a.png'), join(outer, 'store/b.png')]);
  for (const path of outcome.files.outside) expect(report).toContain(path);
});
