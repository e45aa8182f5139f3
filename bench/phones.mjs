// Records what a real browser fetches to get on the slide, and repeats that as a phone of a hall.
import { Agent, get } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { joinAsViewer } from './viewer.mjs';

const PHONE = {
  viewport: { width: 390, height: 844 },
  deviceScaleFactor: 3,
  hasTouch: true,
  isMobile: true,
};
/** With this delay on every request, a recording shows which requests wait for which. */
const RECORDING_LATENCY_MS = 150;
/** What a page fetches ahead within this time is repeated too, since it shares the link. */
const AFTERWARDS_MS = 6_000;

export const newPhone = async (browser) => (await browser.newContext(PHONE)).newPage();

/** Resolves once the page has drawn the step's picture. */
export async function visitJoin(page, root, step) {
  const isShown = (name) =>
    [...document.images].some(
      (image) => image.src.includes(name) && image.naturalWidth > 0 && image.checkVisibility(),
    );
  await page.goto(`${root}join`, { waitUntil: 'commit', timeout: 0 });
  await page.waitForFunction(isShown, `/${step}-`, { polling: 20, timeout: 0 });
}

/** Resolves once the deck says that it shows the step. */
export async function visitDeck(page, root, step) {
  const shown = new Promise((resolve) => {
    const hear = ({ payload }) => payload.includes(`["showing",${step}]`) && resolve();
    page.on('websocket', (socket) => socket.on('framesent', hear));
  });
  await page.goto(root, { waitUntil: 'commit', timeout: 0 });
  await shown;
}

/**
 * Resolves to a list of requests. Each waits for those in its `after`, which had ended when it
 * began. One that ended only once the slide was shown is not needed, and one that began then has a `delayMs`.
 */
export async function record(browser, root, visit) {
  const page = await newPhone(browser);
  const session = await page.context().newCDPSession(page);
  const requests = new Map();
  const begin = (id, request) => requests.set(id, { ...request, beganAt: performance.now() });
  const end = (id) => requests.has(id) && (requests.get(id).endedAt ??= performance.now());
  session.on(
    'Network.requestWillBeSent',
    ({ requestId, request: { url, headers }, redirectResponse }) => {
      if (redirectResponse && requests.has(requestId)) {
        requests.set(url, { ...requests.get(requestId), endedAt: performance.now() - 1 });
      }
      if (url.startsWith(root)) begin(requestId, { url, headers });
    },
  );
  session.on('Network.requestWillBeSentExtraInfo', ({ requestId, headers }) => {
    if (requests.has(requestId)) requests.get(requestId).headers = headers;
  });
  session.on('Network.requestServedFromCache', ({ requestId }) => requests.delete(requestId));
  session.on('Network.loadingFinished', ({ requestId }) => end(requestId));
  session.on('Network.webSocketCreated', ({ requestId }) => begin(requestId, { isSocket: true }));
  session.on('Network.webSocketFrameReceived', ({ requestId, response }) => {
    if (response.payloadData.includes('["state",')) end(requestId);
  });
  await session.send('Network.enable');
  await session.send('Network.emulateNetworkConditions', {
    offline: false,
    latency: RECORDING_LATENCY_MS,
    downloadThroughput: -1,
    uploadThroughput: -1,
  });
  await visit(page);
  const shownAt = performance.now();
  await sleep(AFTERWARDS_MS);
  await page.context().close();

  // What the browser gave up on, such as the rest of a video, is left out.
  const ended = [...requests.values()].filter(({ endedAt }) => endedAt);
  ended.sort((a, b) => a.beganAt - b.beganAt);
  return ended.map(({ url, headers, isSocket, beganAt, endedAt }) => ({
    url,
    headers,
    isSocket,
    after: ended.flatMap((other, index) => (other.endedAt < beganAt ? index : [])),
    isNeeded: endedAt <= shownAt,
    delayMs: Math.max(0, beganAt - shownAt),
  }));
}

/** Resolves to the bytes that it took to get on the slide. It goes on until `signal` is aborted. */
export async function repeat(requests, port, signal) {
  const agent = new Agent({ keepAlive: true, maxSockets: 6 });
  const sockets = new Set();
  signal.addEventListener('abort', () => sockets.forEach((socket) => socket.destroy()));
  const send = ({ url, headers, isSocket }) =>
    new Promise((resolve, reject) => {
      const keep = (socket) => (signal.aborted ? socket.destroy() : sockets.add(socket));
      if (signal.aborted) return reject(signal.reason);
      if (isSocket) return joinAsViewer({ port, onState: resolve }).then(keep, reject);
      get(url, { agent, headers }, (response) => {
        if (response.statusCode >= 500) reject(new Error(`${url}: ${response.statusCode}`));
        response.on('end', resolve).on('error', reject).resume();
      })
        .on('socket', keep)
        .on('error', reject);
    });

  // A crowded link resets a connection now and then, and a browser asks again.
  const sendAgainIfReset = (request) =>
    send(request).catch((error) => {
      if (signal.aborted || !/^(ECONNRESET|EPIPE|ETIMEDOUT)$/.test(error.code)) throw error;
      return sendAgainIfReset(request);
    });

  const done = [];
  for (const request of requests) {
    const earlier = Promise.all(request.after.map((index) => done[index]));
    const sent = earlier
      .then(() => request.delayMs && sleep(request.delayMs))
      .then(() => sendAgainIfReset(request));
    sent.catch(() => {});
    done.push(sent);
  }
  await Promise.all(done.filter((_, index) => requests[index].isNeeded));
  return [...sockets].reduce((sum, socket) => sum + socket.bytesRead, 0);
}
