import { describe, expect, test } from 'vitest';
import { LIMITS, TIMING } from '../../protocol/limits.js';
import { OWNER } from '../../server/rooms/access/rights.js';
import { apply } from '../../server/rooms/room/apply.js';
import { inkUpdates } from '../../server/rooms/room/ink-updates.js';
import { emptyRoom, publicState } from '../../server/rooms/room/room.js';

const context = { actor: OWNER, now: 1_000 };
const after = (changes, room = emptyRoom('main'), overrides = {}) =>
  changes.reduce((last, change) => apply(last, change, { ...context, ...overrides }).room, room);

const [advance, recede] = [{ type: 'advance' }, { type: 'recede' }];
const goto = (step) => ({ type: 'goto', step });
/** 'a b+ c' is three slides, of which b has one build. */
const outline = (text) => ({
  type: 'outline',
  slides: text
    .split(' ')
    .map((word) => ({ title: word.replaceAll('+', ''), steps: word.split('+').length })),
});
const stroke = (x) => ({ color: '#ff0000', points: [x, x] });
const ink = (slide, x) => ({ type: 'ink', slide, stroke: stroke(x) });

describe('more than one deck', () => {
  const page = (page, step) => ({ type: 'page', page, step });
  const noted = {
    type: 'outline',
    slides: outline('a b c').slides.map((s) => ({ ...s, notes: 'N' })),
  };
  const first = after([noted, goto(3), ink(3, 1)]);

  test('a linked deck has its own outline, ink and step, and the first is as it was left', () => {
    const away = after(
      [page('/b.html'), { ...outline('x y z w'), page: '/b.html' }, goto(4)],
      first,
    );
    expect(publicState(away)).toMatchObject({ page: '/b.html', step: 4, lastStep: 4 });
    expect(away.ink).toEqual({});
    const back = after([page(null)], away);
    expect({ ...publicState(back), rev: 0 }).toEqual({ ...publicState(first), rev: 0 });
    expect([back.outline, back.ink]).toEqual([first.outline, first.ink]);
    expect(after([page('/b.html')], back).step).toBe(4);
    expect(after([{ type: 'reset' }], away)).toMatchObject({ page: null, step: 1, ink: first.ink });
  });

  test('an outline that was read from the deck before is ignored', () => {
    expect(after([page('/b.html', 9), noted], first)).toMatchObject({ outline: null, step: 9 });
  });

  test('the first deck is kept however many follow', () => {
    const links = Array.from({ length: 30 }, (_, n) => page(`/${n}`));
    const room = after([...links, page(null)], first);
    expect([room.step, room.places.length]).toEqual([3, LIMITS.linkedDecks]);
  });

  test('another deck inherits neither notes nor ink', () => {
    const room = after([outline('w x y z')], first);
    expect([room.outline, room.ink]).toEqual([outline('w x y z').slides, {}]);
  });

  test.each([
    ['has no outline', [{ type: 'outline', slides: null }]],
    [
      'is at another address',
      ['a', 'b'].map((host) => ({ type: 'deck-url', url: `http://${host}/` })),
    ],
  ])('a deck that %s is not stopped at the end of the one before', (_, changes) => {
    const state = publicState(after([...changes, goto(9)], first));
    expect(state).toMatchObject({ step: 9, slide: 9, lastStep: null });
  });
});

describe('moving', () => {
  test('never goes below 1, and is unbounded without an outline', () => {
    expect(after([recede, recede]).step).toBe(1);
    expect(after([goto(5_000), advance]).step).toBe(5_001);
  });

  test('stops at the last step of the outline', () => {
    const room = after([outline('a b+ c'), goto(99), advance]);
    expect(publicState(room)).toMatchObject({ step: 4, slide: 3, lastStep: 4 });
  });

  test('counts a revision only when viewers would see a difference', () => {
    expect(after([recede, { type: 'refresh' }, { type: 'timer', action: 'start' }]).rev).toBe(0);
    expect(after([advance, goto(2), recede]).rev).toBe(2);
  });

  test('remembers the furthest step until a reset', () => {
    expect(after([goto(7), goto(3)]).furthest).toBe(7);
    expect(after([goto(7), { type: 'reset' }])).toMatchObject({ step: 1, furthest: 1 });
  });

  test('keeps zoom and playback through builds, and drops them with the slide', () => {
    const zoom = { x: 1, y: 2, scale: 3 };
    const playback = { index: 0, playing: true, time: 4 };
    const built = after([
      outline('a+ b'),
      { type: 'zoom', zoom },
      { type: 'media', playback },
      advance,
    ]);
    expect(built).toMatchObject({ zoom, media: { ...playback, at: 1_000 } });
    expect(after([advance], built)).toMatchObject({ zoom: null, media: null });
  });

  test('leaves the room it was given unchanged', () => {
    const room = after([outline('a b'), ink(1, 5)], undefined, { idempotencyKey: undefined });
    const copy = structuredClone(room);
    after([advance, ink(1, 6), outline('z a b'), { type: 'undo-ink', slide: 2 }], room);
    expect(room).toEqual(copy);
  });
});

describe('delivery', () => {
  test('a repeated key changes nothing and gets the first answer, even past its deadline', () => {
    const room = after([advance], after([advance], undefined, { idempotencyKey: 'k' }));
    const again = apply(room, advance, { ...context, idempotencyKey: 'k', deadline: 0 });
    expect(again.step).toBe(2);
    expect(again.room).toBe(room);
  });

  test('keeps a bounded number of keys', () => {
    let room = emptyRoom('main');
    for (let i = 0; i < LIMITS.idempotencyKeys + 5; i++)
      room = after([advance], room, { idempotencyKey: `${i}` });
    expect(room.applied).toHaveLength(LIMITS.idempotencyKeys);
    expect(room.applied[0]).toEqual(['5', 7]);
  });
});

describe('an edited deck', () => {
  test.each([
    ['a slide added before', 'a b c', 2, 'new a b c', 3],
    ['a slide added after', 'a b c', 2, 'a b new c', 2],
    ['a slide removed before', 'a b c', 3, 'b c', 2],
    ['a build added before', 'a b c', 2, 'a++ b c', 4],
    ['the same build', 'a b++ c', 3, 'new a b++ c', 4],
    ['its builds removed', 'a b++ c', 4, 'a b c', 2],
    ['a new title', 'a b c', 2, 'a renamed c', 2],
    ['slides reordered', 'a b c d', 2, 'c d a b', 4],
    ['the slide itself removed', 'a b c d', 2, 'a c d', 2],
    ['the last slide removed', 'a b c', 3, 'a b', 2],
    ['repeated titles', 'a x x x b', 4, 'new a x x x b', 5],
    ['another deck altogether', 'a b c d', 4, 'y z', 1],
  ])('%s keeps the place', (_, before, step, edited, expected) => {
    expect(after([outline(before), goto(step), outline(edited)]).step).toBe(expected);
  });

  test('takes ink and notes along with their slides', () => {
    const withNotes = outline('a b');
    withNotes.slides[1].notes = 'about b';
    const room = after([withNotes, ink(2, 9), outline('new a b')]);
    expect(room.ink).toEqual({ 3: [expect.objectContaining(stroke(9))] });
    expect(room.outline.map(({ notes }) => notes)).toEqual([undefined, undefined, 'about b']);
  });

  test('is unbounded until the new outline arrives', () => {
    const deck = { path: '/talk', version: 'v2', fingerprint: 'v2', lineHashes: new Set() };
    const saved = { type: 'serve-deck', deck, isSave: true, missing: [] };
    const edited = after([saved, goto(3)], after([outline('a b')]), { served: deck });
    expect(publicState(edited)).toMatchObject({ step: 3, lastStep: null });
    expect(publicState(after([outline('a b c d')], edited))).toMatchObject({
      step: 3,
      lastStep: 4,
    });
  });
});

test('ink is sent as the difference from what a client holds', () => {
  const inkUpdate = (before, now) => inkUpdates(before, now)?.plain;
  const one = after([ink(1, 1)]);
  const two = after([ink(1, 2)], one);
  const elsewhere = after([advance], two);
  expect(inkUpdate(one, two)).toEqual({ slide: 1, keep: 1, add: [stroke(2)] });
  expect(inkUpdate(two, after([{ type: 'undo-ink', slide: 1 }], two))).toEqual({
    slide: 1,
    keep: 1,
    add: [],
  });
  expect(inkUpdate(two, elsewhere)).toBeUndefined();
  expect(inkUpdate(elsewhere, after([recede], elsewhere))).toEqual({
    slide: 1,
    keep: 0,
    add: [stroke(1), stroke(2)],
  });
});

test('the timer counts only while it runs', () => {
  const at = (now, action, room) => after([{ type: 'timer', action }], room, { now });
  const paused = at(4_000, 'pause', at(2_000, 'start', at(1_000, 'start')));
  expect(at(9_000, 'pause', paused).timer).toMatchObject({ elapsedMs: 3_000, runningSince: null });
  expect(at(9_000, 'reset', paused).timer.elapsedMs).toBe(0);
});

test('a pairing code expires', () => {
  const invited = after([{ type: 'invite', codeHash: 'c', role: 'stage', by: null }]);
  const pair = { type: 'pair', codeHash: 'c', device: { id: 'd', name: 'n', tokenHash: 't' } };
  const expiry = context.now + TIMING.pairingLifeMs;
  expect(after([pair], invited, { now: expiry - 1 }).devices).toMatchObject([{ role: 'stage' }]);
  expect(() => after([pair], invited, { now: expiry })).toThrow('expired');
});
