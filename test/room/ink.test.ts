import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { applyInk, strokeId } from '../../protocol/ink.js';
import { LIMITS } from '../../protocol/limits.js';
import { apply } from '../../server/rooms/room/apply.js';
import { inkAtStep, inkUpdates } from '../../server/rooms/room/ink-updates.js';
import { deskOf, emptyRoom, publicState, slideOf } from '../../server/rooms/room/room.js';
import { inkOfSlide, strokesOn } from '../../server/rooms/room/sheets.js';

/** A change is Ann's, unless it says `by`. */
const after = (changes, room = emptyRoom('main')) =>
  changes.reduce((last, { by = 'ann', ...change }) => {
    const actor = { role: 'remote', deviceId: by, name: by };
    return apply(last, change, { actor, now: 1_000 }).room;
  }, room);

const stroke = (id, points = [1, 1]) => ({ id, color: '#000000', points });
const draw = (id, more) => ({ type: 'ink', slide: 1, stroke: stroke(id), ...more });
const erase = (...ids) => ({ type: 'erase-ink', slide: 1, ids });
const [undo, redo, clear] = ['undo', 'redo', 'clear'].map((verb) => ({
  type: `${verb}-ink`,
  slide: 1,
}));
const byBob = (change) => ({ ...change, by: 'bob' });
const board = (more) => ({ type: 'board', on: true, ...more });
const outline = (titles) => ({
  type: 'outline',
  slides: [...titles].map((title) => ({ title, steps: 1 })),
});
const idsOf = (strokes) => strokes.map(({ id }) => id).join('');
const onShow = (room) => strokesOn(room.ink, { slide: slideOf(room), board: room.board });
const abc = [draw('a'), draw('b'), draw('c')];

describe('undo and redo', () => {
  test.each([
    ['take back a stroke', [...abc, undo, undo], 'a'],
    ['bring strokes back in order', [...abc, undo, undo, redo], 'ab'],
    ['take back Clear', [...abc, clear, undo], 'abc'],
    ['repeat Clear', [...abc, clear, undo, redo], ''],
    [
      'put erased strokes back in their places',
      [...abc, erase('a', 'b'), draw('d'), undo, undo],
      'abc',
    ],
    ['go through an erasure and its stroke', [draw('a'), erase('a'), undo, undo, redo], 'a'],
    ['offer no redo after a new action', [...abc, undo, draw('d'), redo], 'abd'],
    ['leave a co-presenter’s strokes alone', [draw('a'), byBob(draw('b')), undo, undo], 'b'],
    ['do nothing for one who has done nothing', [...abc, byBob(undo), byBob(redo)], 'abc'],
    ['leave a co-presenter’s Clear alone', [...abc, byBob(clear), undo], ''],
    ['keep a redo while another draws', [draw('a'), undo, byBob(draw('b')), redo], 'ab'],
    [
      'bring back what one cleared of another’s',
      [...abc, byBob(clear), draw('d'), byBob(undo)],
      'abcd',
    ],
    ['count a second Clear for nothing', [...abc, clear, clear, undo], 'abc'],
  ])('%s', (_, changes, expected) => {
    expect(idsOf(onShow(after(changes)))).toBe(expected);
  });

  test('work on strokes that an earlier release stored, which have no author or id', () => {
    const old = [1, 2, 3].map((x) => ({ color: '#ff0000', points: [x, x] }));
    const room = { ...emptyRoom('main'), ink: { 1: old } };
    expect(onShow(room)).toEqual(old);
    expect(onShow(after([undo, undo], room))).toEqual(old.slice(0, 1));
    expect(onShow(after([undo, undo, redo], room))).toEqual(old.slice(0, 2));
    expect(onShow(after([erase(strokeId(old[1]))], room))).toEqual([old[0], old[2]]);
  });
});

test('a stroke that is sent again is stored once, also after it was erased', () => {
  expect(idsOf(onShow(after([...abc, draw('b'), erase('c'), draw('c')])))).toBe('ab');
});

describe('boards', () => {
  const written = after([
    outline('xyz'),
    draw('a'),
    board(),
    draw('b'),
    board({ number: 2 }),
    draw('c'),
  ]);

  test('are kept apart from their slide, and are no steps', () => {
    const { strokes, boards } = inkOfSlide(written.ink, 1);
    expect([strokes, ...boards].map(idsOf)).toEqual(['a', 'b', 'c']);
    expect(publicState(written)).toMatchObject({ step: 1, lastStep: 3, board: 2 });
    expect(deskOf(written)).toMatchObject({ inkedSlides: [1], lastBoard: 2 });
  });

  test.each([
    { type: 'advance' },
    { type: 'recede' },
    { type: 'goto', step: 1 },
    { type: 'reset' },
    { type: 'page', page: '/other.html' },
    { type: 'uncover', what: 'board' },
    { type: 'board' },
    { type: 'board', on: false },
  ])('close at %j', (change) => {
    expect(publicState(after([change], written))).not.toHaveProperty('board');
  });

  test('open where the writing stopped, once, and only on the slide that was meant', () => {
    expect(after([board({ on: false }), board(), board()], written).board).toBe(2);
    expect(after([{ type: 'advance' }, board({ slide: 1 })], written).board).toBe(0);
  });

  test('take a stroke that arrives after they were closed', () => {
    const room = after([{ type: 'advance' }, draw('d', { board: 1 })], written);
    expect(inkOfSlide(room.ink, 1).boards.map(idsOf)).toEqual(['bd', 'c']);
  });

  test('go along when their slide is moved', () => {
    const { strokes, boards } = inkOfSlide(after([outline('wxyz')], written).ink, 2);
    expect([strokes, ...boards].map(idsOf)).toEqual(['a', 'b', 'c']);
  });
});

test('a viewer gets the ink of the slides that they may page to', () => {
  const room = after([outline('xyz'), draw('a'), draw('c', { slide: 3 }), { type: 'advance' }]);
  const seen = (mode) =>
    [1, 3].map((step) => idsOf(inkAtStep(after([{ type: 'browsing', mode }], room), step).strokes));
  expect(['free', 'shown', 'locked'].map(seen)).toEqual([
    ['a', 'c'],
    ['a', ''],
    ['', ''],
  ]);
});

test('a full sheet refuses more, and its Clear can be undone however often it was filled', () => {
  const long = Array(2 * LIMITS.pointsPerStroke).fill(1);
  const count = LIMITS.pointsPerSlide / LIMITS.pointsPerStroke;
  const fill = (name) =>
    Array.from({ length: count }, (_, n) => draw('', { stroke: stroke(`${name}${n}`, long) }));
  const full = after([...fill('a'), clear, ...fill('b'), clear, ...fill('c')]);
  expect(() => after([draw('d')], full)).toThrow('open a new board');
  expect(onShow(after([clear, undo], full))).toEqual(onShow(full));
  expect(full.ink[1]).toHaveLength(2 * count);
  expect(idsOf(onShow(after([board(), draw('d')], full)))).toBe('d');
});

describe('updates', () => {
  test('of an erasure repeat no stroke, except to an older client', () => {
    const room = after(abc);
    const { plain, short } = inkUpdates(room, after([erase('a')], room));
    expect(plain).toEqual({ slide: 1, keep: 0, add: [stroke('b'), stroke('c')] });
    expect(short).toEqual({ slide: 1, keep: 3, drop: [0], at: [], add: [] });
  });

  test('keep clients of both kinds on what the room shows, whatever happens', () => {
    const id = fc.constantFrom(...'abcdef');
    const change = fc.oneof(
      id.map((one) => draw(one)),
      id.map((one) => erase(one)),
      fc.constant(draw(undefined)),
      fc.constantFrom(undo, redo, clear, byBob(undo), byBob(redo), byBob(clear), byBob(draw('g'))),
      fc.constantFrom({ type: 'board' }, { type: 'advance' }, { type: 'recede' }),
    );
    fc.assert(
      fc.property(fc.array(change, { maxLength: 60, size: 'max' }), (changes) => {
        let room = emptyRoom('main');
        const held = { plain: [], short: [] };
        for (const next of changes) {
          const before = room;
          room = after([next], room);
          const updates = inkUpdates(before, room);
          for (const kind of ['plain', 'short']) {
            if (slideOf(before) !== slideOf(room)) held[kind] = [];
            if (updates) held[kind] = applyInk(held[kind], updates[kind]);
            expect(held[kind]).toEqual(onShow(room));
          }
        }
      }),
    );
  });
});
