import { describe, expect, test } from 'vitest';
import { PHONE } from '../support/browser.js';
import { deckFolder, DECKS, shownOn } from '../support/decks.js';
import { expectLateJoin, expectToFollow, hideWindow, openPreviews, startTalk } from './contract.js';

const WITHOUT_NOTES = [
  'go-present',
  'webslides',
  'hash',
  'cleaver',
  'darkslide',
  'jmpress',
  'p-slides',
  's5',
];

describe.each(Object.entries(DECKS))('%s', (name, { engine, nextKey, views }) => {
  test('shows at every step what its own next key shows', async () => {
    const talk = await startTalk(await deckFolder(name), views);
    await expectToFollow(talk);
    await expectLateJoin(talk, 3);
    if (engine !== 'unknown (keys)') expect(talk.loads).toBe(1);
    if (!nextKey) return;

    // The same views by hand. A viewer who reaches the room's step counts as in sync again.
    await talk.goTo(1);
    for (const view of views.slice(1)) {
      await talk.page.keyboard.press(nextKey);
      await expect.poll(() => shownOn(talk.page)).toBe(view);
    }
    await expect.poll(async () => (await talk.server.state()).inSync).toBe(0);
    await talk.goTo(views.length);
  });

  test('keeps up in a hidden window on a phone', async () => {
    // Go present, also on its own, draws its slides off the edge of an emulated phone.
    const options = { device: name === 'go-present' ? {} : PHONE, before: hideWindow };
    const talk = await startTalk(await deckFolder(name), views, options);
    await talk.goTo(4, 3, views.length, 2);
  });

  test('tells a preview its outline and its box', async () => {
    const [preview, other] = await openPreviews(await deckFolder(name), 2);
    await preview.show(3);
    await other.show(4);
    await expect.poll(() => shownOn(other.frame())).toBe(views[3]);
    await expect.poll(() => shownOn(preview.frame())).toBe(views[2]);
    expect((await preview.told('ready')).engine).toBe(engine);

    const title = views[2].split(' ').at(-1);
    const heading = preview.frame().getByText(title).filter({ visible: true }).first();
    const boxHoldsHeading = async () => {
      const { left, top, width, height } = (await preview.latest('view')).box;
      const { x, y } = await heading.evaluate((element) =>
        element.getBoundingClientRect().toJSON(),
      );
      return x > left - 2 && y > top - 2 && x < left + width && y < top + height && width < 1002;
    };
    await expect.poll(boxHoldsHeading).toBe(true);

    const { slides } = await preview.told('outline');
    expect(slides).toMatchObject(
      [1, 2, 3, 4, 5].map((number) => ({
        title: `SLIDE-${number}`,
        steps: views.filter((view) => view.includes(`SLIDE-${number}`)).length,
        notes:
          number === 3 && !WITHOUT_NOTES.includes(name) ? expect.stringContaining('NOTE-3') : '',
      })),
    );
  });
});
