// What a person sees: a real swipe in one Chromium page, and the deck in another.
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { CHROMIUM_FLAGS, toolPath } from '../scripts/tools.mjs';
import { startBadNetwork } from '../test/support/bad-network.mjs';
import { progress } from './figures.mjs';
import { KEY, startServer } from './processes.mjs';

const PHONE = { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true };

/** In the deck's page: when it next changes, and when the frame that shows the change begins. */
function watchForChange() {
  const now = () => performance.timeOrigin + performance.now();
  window.nextChange = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      observer.disconnect();
      const changedAt = now();
      requestAnimationFrame(() => resolve({ changedAt, frameAt: now() }));
    });
    observer.observe(document.body, { subtree: true, attributeFilter: ['class'] });
  });
}

async function withBrowser(deck, work) {
  const server = await startServer('deckhand', deck ? [deck] : []);
  const browser = await chromium.launch({
    executablePath: toolPath('chromium'),
    args: CHROMIUM_FLAGS,
  });
  const url = `http://127.0.0.1:${server.port}`;
  const until = async (holds) => {
    for (let tries = 0; tries < 600; tries++, await sleep(50)) {
      if (holds(await (await fetch(`${url}/api/state`)).json())) return;
    }
    throw new Error(`The room never came to ${holds}.`);
  };
  try {
    return await work({ server, browser, url, until });
  } finally {
    await Promise.all([browser.close(), server.stop()]);
  }
}

export function measureSwipes(deck, swipes) {
  return withBrowser(deck, async ({ server, browser, url, until }) => {
    const [viewer, phone] = [await browser.newPage(), await browser.newPage(PHONE)];
    await viewer.goto(url);
    await phone.goto(/http:\S+#pair=\S+/.exec(server.banner)[0]);
    await until(({ inSync, lastStep }) => inSync === 1 && lastStep);
    await phone.evaluate(() => {
      const note = ({ timeStamp }) =>
        (window.lift = [timeStamp, performance.now()].map((at) => performance.timeOrigin + at));
      addEventListener('pointerup', note, true);
    });
    const session = await phone.context().newCDPSession(phone);
    const touch = (type, x) =>
      session.send('Input.dispatchTouchEvent', { type, touchPoints: x ? [{ x, y: 620 }] : [] });

    const times = { heard: [], changed: [], frame: [] };
    for (let swipe = 0; swipe < swipes; swipe++) {
      if (swipe % 10 === 0) progress(`browsers: swipe ${swipe + 1} of ${swipes}`);
      // Lets the last slide's transition end, as between a speaker's swipes.
      await sleep(1_000);
      await viewer.evaluate(watchForChange);
      await touch('touchStart', 195);
      for (const distance of [40, 80, 120])
        await touch('touchMove', 195 + (swipe % 2 ? distance : -distance));
      await touch('touchEnd');
      await sleep(200);
      const { changedAt, frameAt } = await viewer.evaluate(() => window.nextChange);
      const [liftedAt, heardAt] = await phone.evaluate(() => window.lift);
      times.heard.push(heardAt - liftedAt);
      times.changed.push(changedAt - liftedAt);
      times.frame.push(frameAt - liftedAt);
    }
    return times;
  });
}

/** The link goes silent without closing, the room moves, and later the network returns. */
export function measureOutages(deck, outages) {
  return withBrowser(deck, async ({ server, browser, url, until }) => {
    const network = await startBadNetwork(server.port);
    const viewer = await browser.newPage();
    await viewer.goto(`http://127.0.0.1:${network.port}`);
    const saysReconnecting = () =>
      [...document.querySelectorAll('*')].some(({ shadowRoot }) =>
        /Reconnecting/.test(shadowRoot?.textContent),
      );
    const act = (route) =>
      fetch(`${url}/${route}`, { headers: { Authorization: `Bearer ${KEY}` } });
    const times = { noticed: [], caughtUp: [], afterBlip: [] };
    for (let outage = 0; outage < outages; outage++) {
      progress(`browsers: outage ${outage + 1} of ${outages}`);
      await until(({ inSync, viewers }) => inSync === 1 && viewers === 1);
      // From just after a heartbeat, the worst case, to just before the next.
      await sleep((5_000 * outage) / outages);
      network.goSilent();
      const silentAt = Date.now();
      await act('advance');
      await viewer.waitForFunction(saysReconnecting, null, { polling: 20 });
      times.noticed.push(Date.now() - silentAt);
      await viewer.evaluate(watchForChange);
      await sleep(3_000 * Math.random());
      network.comeBack();
      const backAt = Date.now();
      times.caughtUp.push((await viewer.evaluate(() => window.nextChange)).changedAt - backAt);

      // A gap too short to notice, which still kills the socket.
      await until(({ inSync, viewers }) => inSync === 1 && viewers === 1);
      await viewer.evaluate(watchForChange);
      await sleep(2_000 + 1_000 * Math.random());
      network.goSilent();
      await act('recede');
      network.comeBack();
      const blipAt = Date.now();
      times.afterBlip.push((await viewer.evaluate(() => window.nextChange)).changedAt - blipAt);
    }
    network.close();
    return times;
  });
}
