import { expect } from 'vitest';
import { openPage, PHONE } from './browser.js';

export async function untilConnected(page) {
  await expect.poll(() => page.locator('#connection').innerText()).toBe('Connected');
  await page.locator('#pad').waitFor();
}

/** A phone that has opened a pairing link for `room`, and is connected. */
export async function openRemote(server, { room, ...contextOptions } = {}) {
  const link = await server.pairingLink('remote', room);
  const page = await openPage(link, { ...PHONE, ...contextOptions });
  await untilConnected(page);
  return page;
}

const sessions = new WeakMap();

/** Real touch input. `down` and `move` take one `{ x, y }` for each finger on the screen. */
export async function fingersOn(page) {
  if (!sessions.has(page)) sessions.set(page, await page.context().newCDPSession(page));
  const send =
    (type) =>
    (...points) =>
      sessions.get(page).send('Input.dispatchTouchEvent', {
        type,
        touchPoints: points.map((point, id) => ({ ...point, id })),
      });
  return {
    down: send('touchStart'),
    move: send('touchMove'),
    up: send('touchEnd'),
    cancel: send('touchCancel'),
  };
}

/** Moves each finger from its place in `starts` to its place in `ends`, then lifts them. */
export async function drag(page, starts, ends, { moves = 4, pauseMs = 0 } = {}) {
  const fingers = await fingersOn(page);
  await fingers.down(...starts);
  for (let move = 1; move <= moves; move++) {
    const between = (start, end) => start + ((end - start) * move) / moves;
    await fingers.move(
      ...starts.map(({ x, y }, i) => ({ x: between(x, ends[i].x), y: between(y, ends[i].y) })),
    );
    // The pace of a slow finger, not a wait for the page.
    if (pauseMs) await new Promise((resolve) => setTimeout(resolve, pauseMs));
  }
  await fingers.up();
}

/** A fast drag, by its own timestamps, so that Chromium flings however busy the machine is. */
export async function flick(page, from, toX) {
  const session = await page.context().newCDPSession(page);
  const start = Date.now() / 1000;
  const types = ['touchStart', 'touchMove', 'touchMove', 'touchMove', 'touchEnd'];
  for (const [i, type] of types.entries()) {
    const point = { x: from.x + ((toX - from.x) * i) / 3, y: from.y };
    const touchPoints = type === 'touchEnd' ? [] : [point];
    await session.send('Input.dispatchTouchEvent', {
      type,
      touchPoints,
      timestamp: start + i / 125,
    });
  }
}

/** Swipes 'left' (next) or 'right' (back), from the middle of the pad unless `from` says where. */
export async function swipe(page, direction, { from, distance = 120, ...pace } = {}) {
  const { width, height } = page.viewportSize();
  const start = from ?? { x: width / 2, y: height * 0.72 };
  const x = start.x + (direction === 'left' ? -distance : distance);
  await drag(page, [start], [{ x: Math.max(0, Math.min(width - 1, x)), y: start.y }], pace);
}

/** The place on the phone's screen that is these shares across and down the current slide. */
export async function onPreview(page, across, down) {
  const { x, y, width, height } = await page.locator('#current-slide').boundingBox();
  return { x: x + width * across, y: y + height * down };
}

/** Two fingers either side of `middle` go from `from` to `to` pixels apart. */
export async function pinch(page, middle, from, to, pace) {
  const apart = (spread) => [-0.5, 0.5].map((side) => ({ ...middle, x: middle.x + side * spread }));
  await drag(page, apart(from), apart(to), pace);
}
