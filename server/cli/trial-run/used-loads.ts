/** Which of the files that a deck's source names are really loaded. */
import type { Load, Dependencies } from '../../decks/html/dependencies.js';

const THEME = /(^|\/)(node_modules|libs?|vendor|dist|static)\/.*\.css$/;

export async function usedLoads(dependencies: Dependencies): Promise<Load[]> {
  const loads: Load[] = [];
  for (const load of dependencies.loads) {
    if (load.use !== 'mention' && !(await isUnusedByDeck(load, dependencies))) loads.push(load);
  }
  return loads;
}

export const isFromElsewhere = ({ found, url }: Load): boolean =>
  found.kind === 'elsewhere' && url.protocol.startsWith('http');

/** A theme names images for parts that this deck may not have, and no browser asks for those. */
async function isUnusedByDeck(load: Load, { entry }: Dependencies): Promise<boolean> {
  if (load.use !== 'media' || load.found.kind === 'file' || !THEME.test(load.from.name))
    return false;
  const css = String(await load.from.read()).replace(/\/\*[^]*?\*\//g, '');
  const selectors = css
    .split('}')
    .filter((rule) => rule.includes(load.written))
    .flatMap((rule) => rule.split('{').at(-2)?.split(',') ?? ['']);
  const isInPage = (name: string) => entry.source.text.includes(name.slice(1));
  return !selectors.some((selector) => (selector.match(/[.#][\w-]+/g) ?? []).every(isInPage));
}
