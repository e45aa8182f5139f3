import { ENGINES, type EngineFacts } from '../../../../protocol/engines.js';
import { attribute, type Markup } from './html.js';
import { matcher } from './selectors.js';

const SIGNS = ENGINES.map((engine) => ({ engine, isSign: matcher(engine.element) }));

export async function detectEngine(
  markup: Markup,
  code: string[],
  scripts: string[],
): Promise<EngineFacts | undefined> {
  const files = markup.named('script').flatMap((script) => attribute(script, 'src') ?? []);
  for (const { engine, isSign } of SIGNS) {
    if (files.some((address) => engine.file?.test(address.slice(0, 2000)))) return engine;
    if (code.some((script) => engine.code?.test(script))) return engine;
    if (scripts.some((script) => engine.bundle?.test(script))) return engine;
    for await (const part of markup.parts()) if (part.elements.some(isSign)) return engine;
  }
  return undefined;
}
