/** Opens a deck in a browser twice: on its own, and as a viewer of a room. */
import type { Progress } from '../../common/progress.js';
import type { RehearsalBrowser, Walk } from '../../decks/rehearsal/index.js';
import { pageByRoom, type Following } from './by-room.js';
import { startServer, type ServerOptions, type ServerReport } from './server.js';
import type { Fetch } from '../../decks/rehearsal/traffic.js';

export interface Plan {
  /** What the real server would be given. */
  serving: ServerOptions;
  /** For a deck hosted elsewhere. */
  hosted?: { url: string; tag: string | undefined };
  isKnownEngine: boolean;
  progress(progress: Progress): void;
}

/** A page, script or data file as a viewer got it. */
export interface Received {
  name: string;
  isScript: boolean;
  text: string;
}

export interface Rehearsal {
  own: Walk;
  /** Undefined if the deck hung on its own. */
  viewer: Following | undefined;
  /** The origin that served the viewer the deck. */
  origin: string;
  received: Received[];
  served?: ServerReport;
}

/** The deck on its own: with its notes, and without the snippet. */
export async function rehearseAlone(browser: RehearsalBrowser, plan: Plan) {
  const { serving, hosted, isKnownEngine } = plan;
  const task = 'Paging through the deck by its own key';
  plan.progress({ task });
  const server = hosted
    ? undefined
    : await startServer({ ...serving, keepNotes: true, withoutSnippet: true });
  try {
    const address = { url: hosted?.url ?? server?.deckUrl ?? '', blockedTag: hosted?.tag };
    const onStep = (done: number) => plan.progress({ task, done });
    const walk = await browser.walk(address, { isKnownEngine, onStep });
    return { walk, origin: new URL(address.url).origin };
  } finally {
    await server?.close();
  }
}

export async function rehearseAsViewer(
  browser: RehearsalBrowser,
  plan: Plan,
  own: Walk,
): Promise<Rehearsal> {
  const { serving, hosted } = plan;
  const [task, total] = ['Paging through it with Deckhand', own.steps.length];
  plan.progress({ task });
  const server = await startServer(serving);
  try {
    const address = hosted
      ? { url: hosted.url, blockedTag: hosted.tag, server: server.root }
      : { url: server.deckUrl };
    const tab = await browser.newTab(address);
    const progress = (done: number) => plan.progress({ task, done: Math.min(done, total), total });
    const viewer = await pageByRoom(tab, server, own, progress);
    const received = await readAgain(tab.traffic.fetches, server.root);
    const { origin } = new URL(address.url);
    return { own, viewer, origin, received, served: server.report() };
  } finally {
    await server.close();
  }
}

async function rehearseOnce(browser: RehearsalBrowser, plan: Plan): Promise<Rehearsal> {
  const { walk: own, origin } = await rehearseAlone(browser, plan);
  if (own.ending !== 'hang') return rehearseAsViewer(browser, plan, own);
  return { own, viewer: undefined, origin, received: [] };
}

/**
 * Rehearses again if the first try found a difference, and keeps only those that come both times. A
 * busy machine, or a slide that is never the same twice, can cause a false one.
 */
export async function rehearse(browser: RehearsalBrowser, plan: Plan): Promise<Rehearsal> {
  const first = await rehearseOnce(browser, plan);
  const before = first.viewer;
  const isDoubtful =
    before?.differences.length || before?.ending === 'stuck' || before?.idleSwipes.length;
  if (!before || !isDoubtful || first.own.steps.length < 2) return first;

  const second = await rehearseOnce(browser, plan);
  const { viewer } = second;
  if (!viewer) return second;
  // A step with no words may have been read before its slide came.
  const repeated = viewer.differences.filter(
    (one) =>
      /\p{L}/u.test(one.expected) &&
      before.differences.some(
        ({ step, expected }) => step === one.step && expected === one.expected,
      ),
  );
  const isNewlyStuck = viewer.ending === 'stuck' && before.ending !== 'stuck';
  viewer.unrepeated = viewer.differences.length - repeated.length + Number(isNewlyStuck);
  viewer.differences = repeated;
  viewer.idleSwipes = viewer.idleSwipes.filter((step) => before.idleSwipes.includes(step));
  return second;
}

/** Fetches again the text that the viewer received, since the browser keeps no large replies. */
async function readAgain(fetches: Fetch[], root: string): Promise<Received[]> {
  const wanted = fetches.filter(
    ({ url, type, method, failure }) =>
      url.href.startsWith(root) &&
      !url.pathname.startsWith('/_deckhand/offline/') &&
      /^(document|script|xhr|fetch)$/.test(type) &&
      method === 'GET' &&
      !failure,
  );
  const received: Received[] = [];
  for (const url of new Map(wanted.map(({ url }) => [url.pathname, url])).values()) {
    const response = await fetch(url, { headers: { Accept: 'text/html' }, redirect: 'manual' });
    const type = response.headers.get('Content-Type') ?? '';
    if (/text|json|xml|script/.test(type)) {
      const isScript = type.includes('script');
      received.push({ name: url.pathname.slice(1), isScript, text: await response.text() });
    } else await response.body?.cancel();
  }
  return received;
}
