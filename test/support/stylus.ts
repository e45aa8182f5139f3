/** Real stylus input. Each call takes `{ x, y }`, and may add `force`, from 0 to 1. */
export async function stylusOn(page) {
  const session = await page.context().newCDPSession(page);
  let pressed = { button: 'none', buttons: 0 };
  const send = (type, point, more) =>
    session.send('Input.dispatchMouseEvent', {
      type,
      pointerType: 'pen',
      force: 0.5,
      ...pressed,
      ...point,
      ...more,
    });
  const stylus = {
    down(point, { withButton = false } = {}) {
      pressed = withButton ? { button: 'right', buttons: 2 } : { button: 'left', buttons: 1 };
      return send('mousePressed', point, { clickCount: 1 });
    },
    move: (point) => send('mouseMoved', point),
    up: (point) => send('mouseReleased', point, { buttons: 0, force: 0, clickCount: 1 }),
    async stroke([first, ...rest], options) {
      await stylus.down(first, options);
      // They are not awaited one by one, so the browser coalesces them as it does a real pen's.
      await Promise.all(rest.map(stylus.move));
      await stylus.up(rest.at(-1) ?? first);
    },
  };
  return stylus;
}
