import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Element } from '../page/html.js';
import type { Script } from '../scripts/script.js';
import { NoteFinder, UNSTYLED, type HtmlNotes } from './html.js';
import { notesInScript } from './scripts.js';
import type { Styling } from './styles.js';

/** The notes in a page's elements, attributes, comments and scripts. */
export async function findNotes(
  styling: Styling,
  scripts: Map<Element, Script[]>,
): Promise<HtmlNotes & { inScript: boolean }> {
  const { markup, engine } = styling;
  const finder = new NoteFinder(markup, engine);
  for await (const part of markup.parts()) finder.scan(part);
  // Most decks have no need of the CSS parser, which is slow to load.
  const visibilities = finder.needsStyles
    ? await (await import('./styles.js')).visibilitiesOf(finder.candidates, styling)
    : UNSTYLED;
  const notes = { ...finder.decide(visibilities), inScript: false };
  for (const script of markup.named('script')) {
    await letOthersRun();
    const { edits, hasMore } = await notesInScript(script, scripts.get(script), markup, engine);
    for (const edit of edits) notes.edits.push(edit);
    notes.inScript ||= hasMore;
  }
  return notes;
}
