import { ENGINES, type EngineFacts } from '../../../../protocol/engines.js';
import type { Script } from '../scripts/script.js';
import { attribute, type Markup } from './html.js';
import { matcher } from './selectors.js';

const SIGNS = ENGINES.map((engine) => ({ engine, isSign: matcher(engine.element) }));

export async function detectEngine(
  markup: Markup,
  scripts: Script[],
): Promise<EngineFacts | undefined> {
  const files = markup.named('script').flatMap((script) => attribute(script, 'src') ?? []);
  for (const { engine, isSign } of SIGNS) {
    if (files.some((address) => engine.file?.test(address.slice(0, 2000)))) return engine;
    if (scripts.some(({ engines }) => engines.includes(engine))) return engine;
    for await (const part of markup.parts()) if (part.elements.some(isSign)) return engine;
  }
  return undefined;
}
