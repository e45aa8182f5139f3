import { describe, expect, test } from 'vitest';
import { browserPlaces } from '../../server/decks/rehearsal/chrome.js';
import { runCli } from '../support/cli.js';
import { deckFolder } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { startServer, startSite } from '../support/server.js';
import { ENV, keyedDeck, rehearse, startCdn } from './support.js';

const SLIDES = ['<h1>Apples</h1>', '<h1>Pears</h1>', '<h1>Plums</h1>', '<h1>Figs</h1>'];
const deckOf = (index, files) => tempFolder({ 'index.html': index, ...files });
const sentences = ({ outcome }) => outcome.findings.map(({ level, what }) => `${level}: ${what}`);

/** A driver for `keyedDeck`, whose `show` is the given code. */
const driver = (code) => `(window.deckhandDrivers ||= []).push({
  name: 'own', slides: () => all.map(() => ({ title: '', steps: 1 })),
  position: () => ({ index: window.told ?? 0, build: 0 }),
  show({ index }) { window.told = index; ${code} },
});`;

test('the command rehearses a real engine, shows progress and ends with a verdict', async () => {
  const { code, stdout, stderr } = await runCli(['check', await deckFolder('marp')], { env: ENV });
  expect(stdout).toMatch(
    /\nReady to present\.\n7 steps follow; 1 note hidden; needs no internet\.\n$/,
  );
  expect(stderr).toMatch(/by its own key…\n[^]*with Deckhand…/);
  expect(code).toBe(0);
});

test('it finds what only a running deck shows', async () => {
  const cdn = await startCdn({ '/a.js': 'void 0', '/b.js': 'void 0' });
  const slides = [
    '<h1>Apples</h1><aside class="notes" hidden>Say that the harvest was poor this year</aside>',
    '<h1>Pears</h1>',
    '<h1>Plums</h1><p class="x" hidden>The real price is three times that</p>',
    '<h1>Figs</h1><p class="speaker-notes" hidden>Source of these figures</p>',
  ];
  const more = `
    for (const name of ['a', 'b']) document.head.append(Object.assign(document.createElement('script'), { src: atob('${btoa(cdn.url)}') + '/' + name + '.js' }));
    for (let n = 0; n < 30; n++) new Image().src = 'frame' + n + '.png';
    fetch('search.json');
    setTimeout(() => { throw new Error('always') });
    setTimeout(() => all[3].lastChild.firstChild.data);
    setTimeout(() => document.querySelector('.speaker-notes')[atob('${btoa('removeAttribute')}')]('hidden'));`;
  const files = { 'search.json': '["Say that the harvest was poor this year"]' };
  const result = await rehearse(deckOf(keyedDeck(slides, { more }), files));
  expect(sentences(result)).toEqual([
    expect.stringMatching(/^Problem: "http:\/\/cdn.test:\d+\/[ab].js" loads from the internet/),
    expect.stringMatching(/^Problem: "frame\d+.png" is asked for .* \(404\)/),
    'Problem: "Source of these figures" is on a slide, but viewers never get it',
    expect.stringMatching(/^Warning: A script fails with Deckhand, but not without it: "TypeError/),
    'Warning: A script of the deck fails, also without Deckhand: "Error: always"',
    'Warning: Viewers receive the speaker note "Say that the harvest was poor this year" (in "search.json")',
    'Warning: Viewers receive text that no step shows: "The real price is three times that"',
  ]);
  expect(result.outcome.findings[0].fix).toMatch(/run deckhand offline \S+ --data \S+$/);
  expect(result.outcome.findings[1].subjects).toHaveLength(30);
  expect(result.report).toMatch(/The same goes for 29 more:(\n.*){5}\n +and 24 others/);
  expect(result.outcome.verdict).toBe(
    '4 steps follow; 1 note reaches viewers; needs the internet for 2 files',
  );
});

test('a deck that wraps, has a clock and ignores keys in a transition is paged whole', async () => {
  const index = `<!doctype html><h1></h1><p></p><script>
    const talkingNotes = { first: 'never mention the ' + 'old price', second: 'keep the new price to yourself' };
    let at = 0, isBusy = false, ticks = 0;
    const show = () => (document.querySelector('h1').textContent = ['Apples', 'Pears', 'Plums'][at]);
    addEventListener('keydown', ({ key }) => {
      if (isBusy || key !== 'ArrowRight') return;
      isBusy = true;
      setTimeout(() => { at = (at + 1) % 3; show(); isBusy = false; }, 600);
    });
    setInterval(() => (document.querySelector('p').textContent = ticks++), 100);
    show();
  </script>`;
  const { outcome, report } = await rehearse(deckOf(index));
  expect(outcome.steps).toMatchObject({ byKey: 3, following: 3, allFollow: true });
  expect(outcome.notes.reachViewers).toBe(true);
  expect(report).not.toContain('Ready to present');
});

test('text that a slide fetches, file after file, is no step of its own', async () => {
  const more = `const frame = () => new Promise(requestAnimationFrame);
    addEventListener('keydown', async () => {
      if (at !== 3 || window.isLoading) return;
      window.isLoading = true;
      for (let file = 0; file < 6; file++) {
        window.words = await (await fetch('words.json?' + file)).json();
        await frame().then(frame).then(frame);
      }
      all[3].append(words);
    });`;
  const files = { 'words.json': '"ripe in the autumn"' };
  const { outcome } = await rehearse(deckOf(keyedDeck(SLIDES, { more }), files));
  expect(outcome.findings).toEqual([]);
  expect(outcome.steps).toMatchObject({ byKey: 4, following: 4, allFollow: true });
});

test('a deck that wraps and keeps its builds on is paged once', async () => {
  const index = `<!doctype html><style>section:not(.on), li:not(.on) { display: none }</style>
    <section class="on"><h1>Apples</h1><ul><li>Red</li></ul></section>
    <section><h1>Pears</h1><ul><li>Green</li><li>Ripe</li></ul></section>
    <section><h1>Plums</h1></section><section><h1>Figs</h1></section><script>
    addEventListener('keydown', ({ key }) => {
      if (key !== 'ArrowRight') return;
      const slide = document.querySelector('section.on');
      const build = slide.querySelector('li:not(.on)');
      if (!build) slide.className = '';
      const slides = [...document.querySelectorAll('section')];
      (build ?? slides[(slides.indexOf(slide) + 1) % slides.length]).className = 'on';
    });
  </script>`;
  const { outcome } = await rehearse(deckOf(index));
  expect(outcome.steps).toMatchObject({ byKey: 7, following: 7, allFollow: true });
});

test('the key that shows every slide is the truth, and a driver that skips one differs', async () => {
  // Here the right arrow goes two slides on.
  const more = `addEventListener('keydown', ({ key }) => /Right| /.test(key) && show(at + 1));`;
  const skipping = driver('show(index && index + 1)');
  // The driver is in a file that the source doesn't name, so the engine counts as unknown.
  const loading = `document.write('<script src="' + 'dri' + 'ver.' + 'js"></' + 'script>');`;
  const result = await rehearse(
    deckOf(keyedDeck(SLIDES, { more: more + loading }), { 'driver.js': skipping }),
  );
  expect(result.outcome.steps).toMatchObject({ byKey: 4, key: 'Space', allFollow: false });
  expect(sentences(result)).toEqual([
    'Problem: At step 2 viewers see "Plums", where the Space key shows "Pears"',
  ]);
});

test.for([
  [
    'is blank',
    keyedDeck(SLIDES, { head: '<style>body { opacity: 0 }</style>', more: driver('show(index)') }),
    /^Problem: The deck is blank, also without Deckhand/,
  ],
  [
    'never moves',
    '<!doctype html><h1>Apples</h1><h1 hidden>Pears</h1>',
    /^Problem: The deck never moves/,
  ],
  [
    'only says that it follows',
    keyedDeck(SLIDES, { more: driver('') }),
    /^Problem: With Deckhand the deck never moves, although the ArrowRight key goes through 4 steps/,
  ],
  [
    'hangs',
    keyedDeck(SLIDES, { more: `addEventListener('keyup', () => { while (at === 2); });` }),
    /^Problem: The deck hangs after step 2, also without Deckhand/,
  ],
])('a deck that %s is not ready', async ([, index, pattern]) => {
  const result = await rehearse(deckOf(index));
  expect(sentences(result)).toEqual([expect.stringMatching(pattern)]);
  expect(result.ok).toBe(false);
});

test('a deck hosted elsewhere is rehearsed without touching its real room', async () => {
  const real = await startServer();
  await real.post('/goto/3');
  const head = `<script src="${real.browserUrl}/client.js"></script>`;
  const site = await startSite(deckOf(keyedDeck(SLIDES, { head })));
  const { outcome } = await rehearse(site.replace('site.test', '127.0.0.1'));
  expect(outcome).toMatchObject({ findings: [], steps: { following: 4, allFollow: true } });
  expect(await real.state()).toMatchObject({ step: 3 });
});

describe('the browser', () => {
  const deck = () => deckOf(keyedDeck(['<img src="gone.png">']));

  test('may be done without, and the report then says what was not tried', async () => {
    const env = { DECKHAND_CHROME: 'none' };
    const { code, stdout } = await runCli(['check', deck(), '--json'], { env });
    expect(JSON.parse(stdout)).toMatchObject({
      ok: false,
      rehearsed: false,
      steps: null,
      notTried: expect.stringMatching(/not opened in a browser.*whether it shows and moves/),
      findings: [{ level: 'Problem', subjects: ['gone.png'] }],
    });
    expect(code).toBe(1);
  });

  test.for([
    ['/no/such/chrome', /was not found: give --chrome/],
    [process.execPath, /did not start .*: give --chrome/],
  ])('%s is refused in a sentence', async ([chrome, pattern]) => {
    await expect(rehearse(deck(), { rehearsal: { chrome } })).rejects.toThrow(pattern);
  });

  test.for([
    ['linux', { PATH: '/a:/b' }, '/b/microsoft-edge'],
    ['darwin', {}, '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'],
    ['win32', { 'PROGRAMFILES(X86)': 'C:\\P' }, 'C:\\P\\Microsoft\\Edge\\Application\\msedge.exe'],
  ])('is looked for where %s has it', ([platform, env, place]) => {
    expect(browserPlaces(platform, env)).toContain(place);
  });
});
