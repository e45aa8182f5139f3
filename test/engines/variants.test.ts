/** Known engines, set up in the ways that trip a driver. */
import { describe, expect, test } from 'vitest';
import { openPage } from '../support/browser.js';
import { deckFolder, shownOn, viewsOf } from '../support/decks.js';
import { startServer, startSite } from '../support/server.js';
import { expectToFollow, openPreviews, startTalk, variantOf } from './contract.js';

const VIEWS = viewsOf('reveal6');
const PLAIN = viewsOf('hash');

const configured = (config) => (page) => page.replace('initialize()', `initialize(${config})`);
const withSlides = (slides) => (page) =>
  page.replace(/(class="slides">)[^]*(<\/div><\/div>)/, `$1${slides}$2`);

describe('reveal.js', () => {
  test.each([
    ['reveal6', '{ loop: true, rtl: true, hash: true, hashOneBasedIndex: true }'],
    ['reveal6', '{ history: true, postMessage: false, keyboard: false }'],
    ['reveal3', '{ history: true, fragmentInURL: true }'],
    ['reveal6-esm', '{ history: true }'],
    ['reveal6-esm', '{ postMessage: false, hashOneBasedIndex: true }'],
    ['reveal6-esm', '{ postMessage: false, respondToHashChanges: false }'],
  ])('%s follows with %s', async (name, config) => {
    await expectToFollow(await startTalk(await variantOf(name, configured(config)), VIEWS));
  });

  test('without fragments has one step a slide', async () => {
    const deck = await variantOf('reveal6-esm', configured('{ fragments: false }'));
    await (await startTalk(deck, PLAIN.with(1, VIEWS[3]))).goTo(2, 3, 5, 2);
  });

  test('opened on its last slide still has its fragments', async () => {
    const talk = await startTalk(await deckFolder('reveal6-esm'), VIEWS, { path: '/#/last' });
    await talk.goTo(3, 5);
  });

  test('counts odd slides and fragments as its own next key does', async () => {
    const slides = `
      <section>SLIDE-1
        <p class="fragment" data-fragment-index="7">BUILD-1-3</p>
        <p class="fragment" data-fragment-index="2">BUILD-1-1</p>
        <p class="fragment" data-fragment-index="2">BUILD-1-2</p>
      </section>
      <section data-visibility="hidden">SLIDE-9</section>
      <section data-visibility="uncounted">SLIDE-2</section>
      <section>
        <section data-auto-animate><h2>SLIDE-3</h2></section>
        <section data-auto-animate><h2>SLIDE-3</h2>BUILD-3-1<p class="fragment">BUILD-3-2</p></section>
      </section>`;
    const views = [
      'SLIDE-1',
      'BUILD-1-1 BUILD-1-2 SLIDE-1',
      'BUILD-1-1 BUILD-1-2 BUILD-1-3 SLIDE-1',
      'SLIDE-2',
      'SLIDE-3',
      'BUILD-3-1 SLIDE-3',
      'BUILD-3-1 BUILD-3-2 SLIDE-3',
    ];
    const talk = await startTalk(await variantOf('reveal6', withSlides(slides)), views);
    await expectToFollow(talk);
    // Leaving a stack by a jump must not change where the next key enters it.
    await talk.goTo(2);
    for (const view of views.slice(2)) {
      await talk.page.keyboard.press('Space');
      await expect.poll(() => shownOn(talk.page)).toBe(view);
    }
  });

  test('of 2,000 slides is listed and followed', async () => {
    const views = Array.from({ length: 2_000 }, (_, index) => `SLIDE-${index + 1}`);
    const slides = views.map((view) => `<section>${view}</section>`).join('');
    const deck = await variantOf('reveal6', withSlides(slides));
    const [preview] = await openPreviews(deck);
    expect((await preview.told('outline')).slides.map(({ title }) => title)).toEqual(views);
    await preview.show(1_999);
    await expect.poll(() => shownOn(preview.frame())).toBe('SLIDE-1999');
  });

  test('keeps notes out of a title, and gives `data-notes` as text', async () => {
    const slides = `<section data-notes="a &lt;b> c">Only words<aside class="notes"><h3>Secret</h3></aside></section>`;
    const [preview] = await openPreviews(await variantOf('reveal6', withSlides(slides)));
    expect((await preview.told('outline')).slides).toEqual([
      {
        title: 'Only words',
        steps: 1,
        notes: '<div>a &lt;b&gt; c</div><h3>Secret</h3>',
        id: undefined,
        signature: expect.stringMatching(/^\w+$/),
      },
    ]);
  });

  test('takes over from the unknown-engine driver when it starts late', async () => {
    const deck = await variantOf('reveal6', (page) =>
      page
        .replace('class="reveal"', 'id="later"')
        .replace('Reveal.initialize();', `start = () => { later.className = 'reveal'; $& };`),
    );
    const talk = await startTalk(deck, VIEWS);
    await talk.server.post('/goto/4');
    await expect.poll(() => talk.page.url()).toContain('#4');
    await talk.page.evaluate('start()');
    await talk.expectStep(4);
    await talk.goTo(6, 2, 7, 1);
    expect(talk.loads).toBe(1);
  });
});

test('Marp follows a move that comes during a transition', async () => {
  const deck = await variantOf('marp', (page) =>
    page.replaceAll(
      '<section ',
      `<section data-transition='{"name":"fade","builtinFallback":true}' `,
    ),
  );
  await expectToFollow(await startTalk(deck, VIEWS));
});

test('Bespoke.js follows without its hash plugin', async () => {
  const deck = await variantOf('bespoke', (page) => page.replace(', hash()]', ']'));
  await expectToFollow(await startTalk(deck, VIEWS));
});

test('Shower leaves its list of slides to follow', async () => {
  const deck = await variantOf('shower', (page) => page.replace('shower full', 'shower list'));
  await (await startTalk(deck, VIEWS)).goTo(1, 3);
});

test('a vertical WebSlides deck follows a burst', async () => {
  const deck = await variantOf('webslides', (page) =>
    page.replace('<article', '$& class="vertical"'),
  );
  const talk = await startTalk(deck, PLAIN);
  await talk.expectStep(1);
  for (const step of [2, 5, 1]) await talk.server.post(`/goto/${step}`);
  await talk.goTo(4, 2);
});

describe('html5slides', () => {
  // No registry has the original, so Go's descendant is given a build function with the same fault.
  test('has its builds repaired', async () => {
    const builds = `<script>
      function buildNextItem() {
        const item = slideEls[curSlide].querySelector('.to-build');
        item?.classList.remove('to-build', '');
        return !!item;
      }
      const turn = nextSlide;
      nextSlide = () => buildNextItem() || turn();
    </script><style>.to-build { opacity: 0 }</style>`;
    const list =
      '<ul class="build"><li class="to-build">BUILD-2-1<li class="to-build">BUILD-2-2</ul>';
    const deck = await variantOf('go-present', (page) =>
      page.replace('SLIDE-2</h2>', `$&${list}`).replace('</head>', `${builds}$&`),
    );
    const talk = await startTalk(deck, VIEWS);
    await talk.goTo(5, 4, 2);
    await talk.page.keyboard.press('ArrowRight');
    await expect.poll(() => shownOn(talk.page)).toBe(VIEWS[2]);
  });

  test('says how to fix its dead host, and follows meanwhile', async () => {
    const deck = await variantOf('go-present', (page) =>
      page.replace(/PREFIX = '.*'/, `PREFIX = 'http://html5slides.googlecode.com/svn/trunk/'`),
    );
    const talk = await startTalk(deck, PLAIN);
    await talk.goTo(3);
    expect(await talk.page.getByRole('alert').innerText()).toContain('PERMANENT_URL_PREFIX');
  });
});

test.each([
  ['reveal6', '/?print-pdf'],
  ['reveal4', '/?receiver'],
  ['marp', '/?view=presenter'],
  ['slidev-hash', '/#/presenter/1'],
  ['remark', '/#p1'],
  ['cleaver', '/?print'],
])('%s at %s neither follows nor counts', async (name, path) => {
  const talk = await startTalk(await deckFolder(name), viewsOf(name));
  await talk.expectStep(1);
  const own = await openPage(talk.server.browserUrl + path);
  // The snippet takes its overlay away when it has found the view to be passive.
  await expect.poll(() => shownOn(own)).toContain('SLIDE-1');
  await expect.poll(() => own.locator('deckhand-overlay').count()).toBe(0);
  await talk.goTo(5);
  await expect.poll(async () => (await talk.server.state()).viewers).toBe(1);
  expect(await shownOn(own)).toContain('SLIDE-1');
});

test('a deck on another site follows, with an engine that has no driver', async () => {
  const server = await startServer();
  const deck = await variantOf('s5', (page) =>
    page.replace('<head>', `$&<script async src="${server.browserUrl}/client.js"></script>`),
  );
  await server.post('/goto/4');
  const page = await openPage(await startSite(deck));
  await expect.poll(() => shownOn(page)).toBe(VIEWS[3]);
});

test.for([
  [
    'replaces a method',
    'const go = stage.goTo.bind(stage); stage.goTo = (index) => build(index > stage.index) || go(index)',
  ],
  [
    'catches the key',
    `addEventListener('keydown', (e) => build(e.key === 'ArrowRight') && e.stopPropagation(), true)`,
  ],
])('a deck-stage whose author %s for a build shows that build', async ([, code]) => {
  const script = `<script>
    const [stage, item] = ['deck-stage', 'p'].map((name) => document.querySelector(name));
    const build = (forwards) => forwards && stage.index === 1 && item.hidden && !(item.hidden = false);
    ${code}</script>`;
  const deck = await variantOf('deck-stage', (page) =>
    page.replace('SLIDE-2</h2>', '$&<p hidden>BUILD-2-1</p>').replace('</body>', `${script}$&`),
  );
  await (await startTalk(deck, PLAIN.toSpliced(2, 0, 'BUILD-2-1 SLIDE-2'))).goTo(1, 2, 3, 4);
});

test('impress.js with builds from a plugin of its author goes by its keys', async () => {
  const plugin = `impress.addPreStepLeavePlugin(({ target, detail }) => {
      const parts = [...target.querySelectorAll(detail.reason === 'next' ? '.part:not(.on)' : '.part.on')];
      (detail.reason === 'next' ? parts[0] : parts.at(-1))?.classList.toggle('on');
      return !parts.length;
    }, 1);`;
  const deck = await variantOf('impress', (page) =>
    page
      .replace('</style>', '.part:not(.on) { opacity: 0 }</style>')
      .replace('data-x="1500"', '$& data-own-steps="2"')
      .replaceAll('class="substep"', 'class="part"')
      .replace('impress().init()', `${plugin}$&`),
  );
  await (await startTalk(deck, VIEWS)).goTo(2, 3, 4, 5, 4, 3, 7, 1);
});
