import { describe, expect, test } from 'vitest';
import { LIMITS } from '../../protocol/limits.js';
import { isShown, nextShown } from '../../protocol/shown.js';
import { OWNER } from '../../server/rooms/access/rights.js';
import { apply } from '../../server/rooms/room/apply.js';
import { deskOf, emptyRoom, publicState } from '../../server/rooms/room/room.js';

const after = (changes, room = emptyRoom('main'), actor = OWNER) =>
  changes.reduce((last, change) => apply(last, change, { actor, now: 1_000 }).room, room);

const [advance, recede] = [{ type: 'advance' }, { type: 'recede' }];
const goto = (step) => ({ type: 'goto', step });
/** 'a b+ c' is three slides, of which b has one build. */
const outline = (text) => ({
  type: 'outline',
  slides: text
    .split(' ')
    .map((word) => ({ title: word.replaceAll('+', ''), steps: word.split('+').length })),
});

function shownSteps(room) {
  const state = publicState(room);
  const steps = Array.from({ length: state.furthest + 2 }, (_, index) => index + 1);
  return steps.filter((step) => isShown(state, step));
}

describe('what has been shown', () => {
  test('a talk that only swipes skips nothing', () => {
    const room = after([advance, advance, recede, advance, advance]);
    expect(shownSteps(room)).toEqual([1, 2, 3, 4]);
    expect(publicState(room)).not.toHaveProperty('skipped');
  });

  test('leaves out what was jumped over, until the talk gets there', () => {
    const back = after([advance, goto(7), goto(2)]);
    expect(shownSteps(back)).toEqual([1, 2, 7]);
    expect(shownSteps(after([advance, goto(5)], back))).toEqual([1, 2, 3, 5, 7]);
    expect(after(Array(4).fill(advance), back).skipped).toEqual([]);
    expect(shownSteps(after([{ type: 'reset' }], back))).toEqual([1]);
  });

  test('a build includes those before it, and not those after it', () => {
    const jumped = after([outline('a++ b c++ d'), advance, goto(8)]);
    expect(shownSteps(jumped)).toEqual([1, 2, 8]);
    expect(shownSteps(after([recede], jumped))).toEqual([1, 2, 5, 6, 7, 8]);
  });

  test('stays with its slides through an edit', () => {
    const room = after([outline('a b c d e f'), advance, goto(5), goto(2)]);
    expect(shownSteps(after([outline('x a+ b c y d e f')], room))).toEqual([1, 2, 3, 4, 8]);
    expect(shownSteps(after([outline('f a b d c e')], room))).toEqual([2, 3, 6]);
  });

  test('a first outline that is shorter cuts it off', () => {
    const room = after([goto(9), outline('a b c d')]);
    expect(publicState(room)).toMatchObject({ step: 4, furthest: 4, skipped: [[2, 3]] });
  });

  test('is kept for each linked deck', () => {
    const away = after([goto(4), { type: 'page', page: '/b.html' }, advance]);
    expect(shownSteps(away)).toEqual([1, 2]);
    expect(shownSteps(after([{ type: 'page', page: null }], away))).toEqual([1, 4]);
  });

  test('after very many jumps the state stays small, and opens nothing unseen', () => {
    const steps = Array.from({ length: 100 }, (_, index) => 3 * index + 1);
    const room = after([...steps.map(goto), goto(150)]);
    expect(room.skipped).toHaveLength(LIMITS.skippedRanges);
    expect(shownSteps(room).filter((step) => !steps.includes(step))).toEqual([150]);
  });

  test('paging leads across a gap, and ends at the furthest step', () => {
    const shown = { furthest: 7, skipped: [[3, 6]] };
    expect([3, 7, 8].map((step) => nextShown(shown, step, 1))).toEqual([7, 7, 0]);
    expect([6, 2, 20].map((step) => nextShown(shown, step, -1))).toEqual([2, 2, 7]);
  });
});

describe('the way back', () => {
  const onSix = after(Array(5).fill(advance));
  const returnTo = (changes, actor) => deskOf(after(changes, onSix, actor)).returnTo;

  test('leads to where the first of several jumps began', () => {
    expect(returnTo([])).toBeUndefined();
    expect(returnTo([goto(20)])).toBe(6);
    expect(returnTo([goto(20), advance, goto(2)])).toBe(6);
  });

  test('is gone once the talk is back, or has gone on from there', () => {
    expect(returnTo([goto(20), goto(6)])).toBeUndefined();
    expect(returnTo([goto(4), advance, advance])).toBeUndefined();
    expect(returnTo([goto(20), ...Array(4).fill(advance)])).toBeUndefined();
    expect(returnTo([goto(20), { type: 'reset' }])).toBeUndefined();
  });

  test('is not offered for the stage’s own paging', () => {
    expect(returnTo([goto(20)], { ...OWNER, role: 'stage' })).toBeUndefined();
  });

  test('follows its slide and build through an edit', () => {
    const room = after([outline('a b+ c d e'), advance, advance, goto(6), outline('x a b+ c d e')]);
    expect(deskOf(room).returnTo).toBe(4);
  });
});
