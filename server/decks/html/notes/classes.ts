/** Guesses which of a page's classes its scripts add and take away. */
import type { EngineFacts } from '../../../../protocol/engines.js';
import { classesOf, type Markup } from '../page/html.js';
import type { OwnScript } from '../scripts/script.js';

export interface Classes {
  /** Whether a script may add or remove it. */
  changes(name: string): boolean;
  /**
   * The same question for a class inside `:not()`, where one that no element has may yet be added.
   */
  mayCome(name: string): boolean;
  /** Whether the engine adds it at the start, and leaves it. */
  lasts(name: string): boolean;
}

/** In any engine, classes with these names are added and removed as the slides change. */
const STATE_CLASS =
  /(^|[-_])((in)?active|current|present|(in)?visible|shown?|hidden|past|future|prev|next|on|in|open|revealed)$/i;

/**
 * Gives one guess for rules that hide something and one for rules that show something. A class that
 * no element has may be a leftover in a stylesheet, or may be added by code that can't be read
 * here. So a rule with such a class is ignored if it hides, and believed if it shows.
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
    STATE_CLASS.test(name) || (changed.has(name) && !/^(slide|(slide-)?notes?)$/.test(name));
  const mayCome = (name: string) => changes(name) || !inPage.has(name);
  return { hiding: { lasts, mayCome, changes }, showing: { lasts, mayCome, changes: mayCome } };
}
