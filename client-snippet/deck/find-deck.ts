/** Finds out which engine the page runs, and keeps looking in case a better match starts late. */
import { PREVIEW_FRAME_NAME } from '../../protocol/preview.js';
import { load } from '../load.js';
import { builtInDrivers, lacksDriver } from '../drivers/index.js';
import type { Deck } from './deck.js';
import { drivenDeck } from './driven-deck.js';
import type { Driver } from './driver.js';
import type { BuiltInDriver } from './built-in-driver.js';
import { isolateFromOtherCopies } from './isolate.js';
import { SwitchingDeck } from './switching-deck.js';
import { one } from '../page/dom.js';
import { sleep, until } from '../page/wait.js';

/** Many engines start on `load`, which one hanging image can put off for minutes. */
const LOAD_MS = 3_000;
/** How long an engine that has shown signs of itself gets to start. */
const EXPECTED_MS = 15_000;
const RECHECK_MS = 300;
const FROM_DEAD_HOST =
  'script[src*="html5slides.googlecode.com"],link[href*="html5slides.googlecode.com"]';

const broken = new Set<Driver>();

function setAside(driver: Driver, error: unknown) {
  broken.add(driver);
  console.error(`Deckhand: the driver "${driver?.name}" failed, so it is not used.`, error);
}

const ownDrivers = () => (window.deckhandDrivers ?? []).filter((driver) => !broken.has(driver));

function isReady(driver: Driver): boolean {
  try {
    return !broken.has(driver) && (driver.detect?.() ?? true);
  } catch {
    // A driver may throw when it reads an engine that isn't on the page yet.
    return false;
  }
}

async function start(driver: Driver | BuiltInDriver): Promise<Deck | null> {
  try {
    if ('prepare' in driver) await driver.prepare?.();
    return await drivenDeck(driver);
  } catch (error) {
    setAside(driver, error);
    return null;
  }
}

const serverOf = (tag: HTMLScriptElement | null) => new URL('.', tag?.src || location.href);

async function startUnknown(tag: HTMLScriptElement | null): Promise<Deck> {
  const { unknownDeck } = await load(serverOf(tag), 'engine-unknown');
  return unknownDeck(tag?.dataset ?? {});
}

async function watch(tag: HTMLScriptElement | null, use: (deck: Deck) => void): Promise<void> {
  await until(() => document.readyState !== 'loading', Infinity);
  const series =
    tag?.dataset.pages && (await (await load(serverOf(tag), 'page-series')).pageSeries(tag));
  if (series) return use(series);
  const usesBuiltIn = tag?.dataset.engine !== 'unknown';
  let engines: BuiltInDriver[] = [];
  const fetchDrivers = async () => {
    if (usesBuiltIn) engines = await builtInDrivers(() => load(serverOf(tag), 'drivers'));
  };
  const findDriver = () => [...ownDrivers(), ...engines].find(isReady);
  const isExpected = () => ownDrivers().length || engines.some((engine) => engine.expected?.());
  const isDecided = () => findDriver() || document.readyState === 'complete';

  await fetchDrivers();
  await until(() => isDecided() || (usesBuiltIn && lacksDriver()), LOAD_MS);
  await fetchDrivers();
  await until(() => findDriver() || !isExpected(), EXPECTED_MS);
  if (one(FROM_DEAD_HOST)) (await load(serverOf(tag), 'dead-host')).explainDeadHost();

  let inUse: Driver | 'unknown' | undefined;
  for (; ; await sleep(RECHECK_MS)) {
    await fetchDrivers();
    const best = findDriver() ?? inUse ?? 'unknown';
    if (best === inUse) continue;
    const deck = await (best === 'unknown' ? startUnknown(tag) : start(best));
    if (!deck) continue;
    inUse = best;
    use(deck);
  }
}

/** Resolves once the page's engine is ready, whether this runs before or after it starts. */
export function findDeck(tag: HTMLScriptElement | null): Promise<Deck> {
  if (window.name.startsWith(PREVIEW_FRAME_NAME)) isolateFromOtherCopies();
  return new Promise((resolve) => {
    let switching: SwitchingDeck | undefined;
    void watch(tag, (deck) => {
      if (switching) void switching.switchTo(deck);
      else resolve((switching = new SwitchingDeck(deck)));
    });
  });
}
