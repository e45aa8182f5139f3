import { expect, test } from 'vitest';
import { viewsOf } from '../support/decks.js';
import { tempFolder } from '../support/folders.js';
import { expectLateJoin, expectToFollow, startTalk, tagWith, variantOf } from './contract.js';
import { hashDeck } from './home-made.js';

const VIEWS = viewsOf('hash');
const numberAfter = (prefix) => `Number(/^${prefix}(\\d+)$/.exec(hash)?.[1])`;

const REDRAWS = `document.body.textContent = index >= 0 && index < 5 ? 'SLIDE-' + (index + 1) : ''`;
const IGNORES_OTHERS = `if (slides[index]) slides.forEach((slide, at) => slide.classList.toggle('on', at === index))`;
const THROWS = `document.querySelector('.on')?.classList.remove('on'); slides[index].classList.add('on')`;

/** Each: how the deck reads its hash, the hash of its third slide, and anything else about it. */
const SCHEMES = {
  '#3': [`${numberAfter('#')} - 1`, '#3'],
  '#3, from 0': [numberAfter('#'), '#2'],
  '#slide3': [`${numberAfter('#slide')} - 1`, '#slide3', { show: IGNORES_OTHERS }],
  '#slide3, from 0': [numberAfter('#slide'), '#slide2', { show: THROWS }],
  '#/3': [`${numberAfter('#\\/')} - 1`, '#/3', { show: THROWS }],
  '#/3, from 0': [numberAfter('#\\/'), '#/2', { show: IGNORES_OTHERS }],
  '#3, wrapping round': [`(${numberAfter('#')} + 4) % 5`, '#3'],
  '#3, drawn afresh': [`${numberAfter('#')} - 1`, '#3', { show: REDRAWS }],
  '#/3, from 0, drawn afresh': [numberAfter('#\\/'), '#/2', { show: REDRAWS }],
  'a pattern that only a link shows': [
    `${numberAfter('#folie_')} - 1`,
    '#folie_3',
    { more: '<a href="#folie_1">Start</a>' },
  ],
  '#3, beside a key for something else': [
    `${numberAfter('#')} - 1`,
    '#3',
    {
      more: `<script>onkeydown = ({ key }) => key === 'n' && document.body.append('Notes')</script>`,
    },
  ],
  'a pattern that the tag gives': [
    `${numberAfter('#!talk:')}`,
    '#!talk:2',
    { more: tagWith('data-hash="#!talk:{n}" data-hash-from="0"') },
  ],
};

test.each(Object.entries(SCHEMES))('a deck with %s follows', async (_, [read, third, options]) => {
  const talk = await startTalk(hashDeck(read, options), VIEWS);
  await expectToFollow(talk);
  await talk.goTo(3);
  expect(new URL(talk.page.url()).hash).toBe(third);
  expect(talk.loads).toBe(1);
  await expectLateJoin(talk, 4);

  // Now it opens on a hash, and so doesn't show which slide is its first.
  await talk.page.reload();
  await talk.goTo(2, 1);
});

test('a page that shows nothing of its hash still gets the step in it', async () => {
  const talk = await startTalk(tempFolder({ 'index.html': '<p>A talk</p>' }), []);
  for (const step of [3, 2]) {
    await talk.server.post(`/goto/${step}`);
    await expect.poll(() => new URL(talk.page.url()).hash).toBe(`#${step}`);
  }
  expect(talk.loads).toBe(1);
});

test('a :target deck with named slides, a base address and a key script follows', async () => {
  const names = ['intro', 'why', 'größe', 'how', 'end'];
  const deck = await variantOf('css-target', (page) =>
    page
      .replace(/"(#?)s(\d)"/g, (_, hash, number) => `"${hash}${names[number - 1]}"`)
      .replace('</head>', '<base href="/elsewhere/"></head>')
      .replace('</body>', `<script>onkeydown = ({ key }) => key</script></body>`),
  );
  await expectToFollow(await startTalk(deck, VIEWS));
});
