/** Guesses which of a page's classes its scripts add and take away. */
import type { EngineFacts } from '../../../../protocol/engines.js';
import { classesOf, type Markup } from '../page/html.js';
import type { OwnScript } from '../scripts/script.js';

export interface Classes {
  /** Whether a script may add or remove it. */
  changes(name: string): boolean;
  /** The same, inside `:not()`, where a class that no element has may yet be added. */
  mayCome(name: string): boolean;
  /** Whether the engine adds it at the start, and leaves it. */
  lasts(name: string): boolean;
}

/** Names that come and go as the slides do, in any engine. */
const PASSING =
  /(^|[-_])((in)?active|current|present|(in)?visible|shown?|hidden|past|future|prev|next|on|in|open|revealed)$/i;

/**
 * A class that no element has may be left over in a stylesheet, or be added by code that isn't at
 * hand. So a rule with it `hiding` something is ignored, and one `showing` something is believed.
 */
export async function classesIn(
  markup: Markup,
  ownScripts: OwnScript[],
  engine: EngineFacts | undefined,
): Promise<Record<'hiding' | 'showing', Classes>> {
  const inPage = new Set<string>();
  for await (const part of markup.parts()) {
    for (const name of part.elements.flatMap(classesOf)) inPage.add(name);
  }
  const changed = new Set(ownScripts.flatMap(({ changedClasses }) => changedClasses));
  const lasts = (name: string) => engine?.lastingClasses?.includes(name) === true;
  const changes = (name: string) =>
    PASSING.test(name) || (changed.has(name) && !/^(slide|(slide-)?notes?)$/.test(name));
  const mayCome = (name: string) => changes(name) || !inPage.has(name);
  return { hiding: { lasts, mayCome, changes }, showing: { lasts, mayCome, changes: mayCome } };
}
