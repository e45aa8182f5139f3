import { describe, expect, test } from 'vitest';
import { drag, fingersOn, openRemote, pinch, swipe } from '../support/phone.js';
import { startServer } from '../support/server.js';
import {
  button,
  centreOf,
  expectShown,
  expectStep,
  expectText,
  openViewer,
  plainSlides,
  recordPosts,
  startTalk,
  tapInMenu,
} from './talk.js';

async function startBare(options) {
  const server = await startServer();
  const phone = await openRemote(server, options);
  return { server, phone, posts: recordPosts(phone) };
}

test('swipes and the two buttons move a viewer, and ten quick swipes are ten steps', async () => {
  const { server, phone } = await startTalk({ slides: plainSlides(15) });
  const viewer = await openViewer(server);
  for (let i = 0; i < 10; i++) await swipe(phone, 'left', { moves: 1 });
  await expectShown(viewer).toBe('SLIDE-11');
  await button(phone, 'Next').tap();
  await expectShown(viewer).toBe('SLIDE-12');
  await swipe(phone, 'right');
  await button(phone, 'Back').tap();
  await expectShown(viewer).toBe('SLIDE-10');
  await expectText(phone, '#position').toBe('Slide 10 of 15');
});

describe.each([
  [360, 640],
  [390, 844],
  [844, 390],
])('at %i×%i', (width, height) => {
  test('a swipe counts once from anywhere in the lower half, and presses nothing', async () => {
    const { server, phone, posts } = await startBare({ viewport: { width, height } });
    await server.command({ type: 'goto', step: 50 });
    const expected = [];
    for (const y of [height / 2 + 1, height * 0.57, height * 0.75, height * 0.9, height - 1]) {
      for (const x of [1, width * 0.3, width * 0.7, width - 1]) {
        await swipe(phone, x < width / 2 ? 'right' : 'left', {
          from: { x, y },
          distance: 40,
          moves: 2,
        });
        expected.push(x < width / 2 ? '/recede' : '/advance');
      }
    }
    await button(phone, 'Next').tap();
    await expect.poll(() => posts).toEqual([...expected, '/advance']);
    await expectText(phone, '#position').toBe('Slide 51');
    expect(await phone.locator('[aria-pressed=true]').count()).toBe(0);
  });
});

test('a slow drag counts, and so does a mouse drag that stays on the other button', async () => {
  const { phone, posts } = await startBare();
  await swipe(phone, 'left', { distance: 60, moves: 15, pauseMs: 100 });
  const { x, y } = await centreOf(button(phone, 'Back'));
  await phone.mouse.move(x + 20, y);
  await phone.mouse.down();
  await phone.mouse.move(x - 20, y, { steps: 4 });
  await phone.mouse.up();
  await button(phone, 'Next').click();
  await phone.keyboard.press('PageUp');
  await expect.poll(() => posts).toEqual(['/advance', '/advance', '/advance', '/recede']);
});

test('a tap, a vertical drag, a drag taken back, a lost touch and a pinch are no swipes', async () => {
  const { phone, posts } = await startBare();
  const at = { x: 200, y: 600 };
  const fingers = await fingersOn(phone);
  await phone.touchscreen.tap(at.x, at.y);
  await drag(phone, [at], [{ x: 170, y: 750 }]);
  await fingers.down(at);
  await fingers.move({ ...at, x: 100 });
  await fingers.move(at);
  await fingers.up();
  await fingers.down(at);
  await fingers.move({ ...at, x: 100 });
  await fingers.cancel();
  await pinch(phone, at, 40, 240);
  await swipe(phone, 'left', { from: { x: 300, y: 350 } });

  await swipe(phone, 'right');
  await expect.poll(() => posts).toEqual(['/recede']);
});

test('the pad still works after the end of a touch has gone missing', async () => {
  const { phone, posts } = await startBare();
  await phone.evaluate(() =>
    addEventListener('pointerup', (event) => event.stopImmediatePropagation(), {
      capture: true,
      once: true,
    }),
  );
  await swipe(phone, 'left');
  await swipe(phone, 'right');
  await expect.poll(() => posts).toEqual(['/recede']);
});

test('keys and clickers move, except while typing or on a button reached by keyboard', async () => {
  const { phone, posts } = await startBare();
  for (const key of ['ArrowRight', 'ArrowDown', 'PageDown', 'Space'])
    await phone.keyboard.press(key);
  for (const key of ['ArrowLeft', 'ArrowUp', 'PageUp']) await phone.keyboard.press(key);
  await button(phone, 'Slides').press('Space');
  await phone.keyboard.type('4 b.');
  await phone.keyboard.press('ArrowRight');
  await button(phone, 'Close').press('Enter');
  await button(phone, 'Blackout').press('Space');
  const moves = [...Array(4).fill('/advance'), ...Array(3).fill('/recede')];
  await expect.poll(() => posts).toEqual([...moves, '/blackout']);
});

test('reset, refresh and cornify ask first, then reach a viewer', async () => {
  const ending = `<script>window.cornify_add = () => (document.title = 'Unicorn')</script>`;
  const { server, phone } = await startTalk({ ending });
  const viewer = await openViewer(server);
  await server.command({ type: 'goto', step: 5 });
  await tapInMenu(phone, 'First slide', 'Cancel', 'Close');

  await tapInMenu(phone, 'Cornify', 'Cornify');
  await expect.poll(() => viewer.title()).toBe('Unicorn');
  await tapInMenu(phone, 'Refresh', 'Refresh');
  await expect.poll(() => viewer.title().catch(() => '')).toBe('Talk');
  await expectShown(viewer).toBe('SLIDE-3');
  await tapInMenu(phone, 'First slide', 'First slide');
  await expectShown(viewer).toBe('SLIDE-1');
});

test('a swipe that can’t be delivered is dropped visibly, and never arrives', async () => {
  const { server, phone } = await startBare();
  await server.stop();
  await expectText(phone, '#connection').toBe('Reconnecting…');
  await swipe(phone, 'left');
  await expectText(phone, '#notice').toContain('Swipe dropped');

  const restarted = await startServer({ port: server.port, data: server.data });
  await expectText(phone, '#connection').toBe('Connected');
  await button(phone, 'Blackout').tap();
  await expect.poll(() => restarted.state()).toMatchObject({ blackout: true, step: 1 });
  await expectText(phone, '#notice').toBe('');
});

test('a dropped swipe stays on show when the one queued behind it arrives', async () => {
  const { server, phone } = await startBare();
  await phone.routeWebSocket(/socket\.io/, (socket) => socket.close());
  await phone.reload();
  await expectText(phone, '#connection').toBe('Connected');
  let attempts = 0;
  let secondSwipe;
  await phone.route('**/advance*', () => {
    // The first attempt hangs until it is given up, so the second swipe is much the younger.
    if (++attempts === 2) secondSwipe = swipe(phone, 'right');
  });
  await server.command({ type: 'goto', step: 5 });
  await swipe(phone, 'left');
  await expectStep(server).toBe(4);
  await secondSwipe;
  await expectText(phone, '#position').toBe('Slide 4');
  expect(await phone.locator('#notice').innerText()).toContain('Swipe dropped');
});

test('a phone that wakes shows the truth and moves nothing', async () => {
  const { server, phone, posts } = await startBare();
  const devtools = await phone.context().newCDPSession(phone);
  await devtools.send('Page.setWebLifecycleState', { state: 'frozen' });
  await server.stop();
  const restarted = await startServer({ port: server.port, data: server.data });
  await restarted.command({ type: 'goto', step: 7 });
  await devtools.send('Page.setWebLifecycleState', { state: 'active' });

  await expectText(phone, '#position').toBe('Slide 7');
  await button(phone, 'Blackout').tap();
  await expect.poll(() => posts.filter((path) => path !== '/socket.io/')).toEqual(['/blackout']);
});
