import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { apply } from '../../server/rooms/room/apply.js';
import { matchSlides } from '../../server/rooms/room/match-slides.js';
import { emptyRoom } from '../../server/rooms/room/room.js';

const results = (fields) => ({ title: 'Results', steps: 1, ...fields });
const picture = (signature) => ({ title: '', steps: 1, signature });

describe('matching slides', () => {
  test.each(['signature', 'text', 'notes', 'id'])('tells one title apart by %s', (field) => {
    const slides = ['north', 'south', 'west'].map((value) => results({ [field]: value }));
    expect(matchSlides(slides, slides.slice(1))).toEqual([undefined, 0, 1]);
    expect(matchSlides(slides, slides.toReversed())).toEqual([2, 1, 0]);
  });

  test('untitled pictures make room for an inserted one', () => {
    expect(matchSlides([...'abc'].map(picture), [...'axbc'].map(picture))).toEqual([0, 2, 3]);
  });

  test('a slide that is edited and moved in one save is found by what is left of it', () => {
    const old = ['r a b c', 'r d e f', 'r g h i'].map((signature) => results({ signature }));
    const slides = ['r d e X', 'r g h Y'].map((signature) => results({ signature }));
    expect(matchSlides(old, slides)).toEqual([undefined, 0, 1]);
  });

  test('ids that an engine numbers do not outweigh content', () => {
    const numbered = (texts) => texts.map((text, at) => results({ text, id: `results-${at}` }));
    expect(matchSlides(numbered([...'abc']), numbered([...'bc']))).toEqual([undefined, 0, 1]);
  });

  test('a new slide elsewhere does not inherit from a deleted one with its title', () => {
    const slides = (text) => [...text].map((signature) => results({ signature }));
    expect(matchSlides(slides('abc'), slides('bcd'))).toEqual([undefined, 0, 1]);
  });

  test('every slide that survives a shuffle is found, whatever the titles', () => {
    const pool = Array.from({ length: 12 }, (_, at) => ({
      title: ['', 'Results', 'Demo'][at % 3],
      steps: 1,
      signature: `s${at}`,
    }));
    const deck = fc.shuffledSubarray(pool, { minLength: 1 });
    const property = fc.property(deck, deck, (old, slides) => {
      const matches = matchSlides(old, slides);
      for (const [at, slide] of old.entries()) {
        if (slides.includes(slide)) expect(matches[at]).toBe(slides.indexOf(slide));
      }
    });
    fc.assert(property, { seed: 19 });
  });
});

describe('two presenters', () => {
  /** Each tap is [who, when]. It is made on the room's step, as on a network with no delay. */
  function stepAfter(taps) {
    let room = emptyRoom('main');
    for (const [who, now, type = 'advance'] of taps) {
      const actor = { role: 'remote', deviceId: who.startsWith('open') ? null : who, name: who };
      const from = who === 'program' ? undefined : room.step;
      ({ room } = apply(room, { type, from }, { actor, now, sender: who }));
    }
    return room.step;
  }

  // prettier-ignore
  test.each([
    ['within half a second move one step', [['a', 0], ['b', 499]], 2],
    ['on an open server do too', [['open 1', 0], ['open 2', 100]], 2],
    ['and a third do too', [['a', 0], ['b', 100], ['c', 200]], 2],
    ['further apart move two', [['a', 0], ['b', 500]], 3],
    ['keep their own quick taps', [['a', 0], ['a', 50], ['a', 100]], 4],
    ['keep the second tap of the later one', [['a', 0], ['b', 50], ['b', 100]], 3],
    ['who both tap twice move two', [['a', 0], ['b', 50], ['a', 200], ['b', 250]], 3],
    ['may take a move back at once', [['a', 0], ['b', 50, 'recede']], 1],
    ['never swallow a program, nor it them', [['a', 0], ['program', 10], ['b', 20]], 4],
  ])('%s', (_, taps, step) => expect(stepAfter(taps)).toBe(step));
});
