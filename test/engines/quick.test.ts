/** The one engine case that `npm test` runs. `contract.test.ts` has every engine. */
import { expect, test } from 'vitest';
import { deckFolder, DECKS } from '../support/decks.js';
import { expectLateJoin, expectToFollow, startTalk } from './contract.js';

test('a viewer and a late joiner follow reveal.js through its builds', async () => {
  const talk = await startTalk(await deckFolder('reveal6'), DECKS.reveal6.views);
  await expectToFollow(talk);
  await expectLateJoin(talk, 3);
  expect(talk.loads).toBe(1);
});
