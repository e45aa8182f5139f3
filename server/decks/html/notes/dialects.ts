/** Works out by which rules a page's engine cuts Markdown into slides and notes. */
import type { EngineFacts } from '../../../../protocol/engines.js';
import type { Decoded } from '../page/encoding.js';
import type { Script } from '../scripts/script.js';
import { attribute, type Element } from '../page/html.js';
import type { Reference } from '../page/references.js';
import type { RevealDialect } from './reveal.js';

export type Dialect = RevealDialect | { kind: 'remark' | 'unknown' };

export interface Dialects {
  /** For an element with `data-markdown`. */
  ofSection(section: Element): Dialect;
  /** For Markdown that the page's scripts load. */
  ofScripts: Dialect;
}

export function dialectsOf(
  engine: EngineFacts | undefined,
  scripts: Script[],
  loaded: Reference[],
  source: Decoded,
): Dialects {
  const usual = revealDefaults(scripts, loaded);
  const options = new Map(scripts.flatMap(({ markdownOptions }) => [...markdownOptions]));

  const ofSection = (section?: Element): RevealDialect => {
    const setting = (name: string, option: string) => {
      const written = section && attribute(section, name);
      return (written ? source.readable(written) : options.get(option)) || undefined;
    };
    return {
      kind: 'reveal',
      slides: setting('data-separator', 'separator') ?? usual.slides,
      vertical: setting('data-separator-vertical', 'verticalSeparator'),
      notes: setting('data-separator-notes', 'notesSeparator') ?? usual.notes,
      listsAreBuilds: options.has('animateLists'),
    };
  };
  const other: Dialect = { kind: engine?.markdown === 'remark' ? 'remark' : 'unknown' };
  return { ofSection, ofScripts: engine?.markdown === 'reveal' ? ofSection() : other };
}

/**
 * The default separators differ between versions of reveal.js. They are read from the Markdown
 * plugin's code if that is at hand, and otherwise follow from the version in its address.
 */
function revealDefaults(scripts: Script[], loaded: Reference[]): { slides: string; notes: string } {
  const defaults = scripts.flatMap(({ markdownDefaults }) => markdownDefaults);
  const plugin = defaults.some((pattern) => pattern.endsWith('notes?:'));
  const isOld = (versions: RegExp) => loaded.some(({ url }) => versions.test(url.href));
  const notesAnywhere = plugin
    ? defaults.includes('notes?:')
    : isOld(/reveal(\.js)?[@/](3|4\.[0-5])\./);
  const needsBlankLines = plugin
    ? defaults.includes('^\r?\n---\r?\n$')
    : isOld(/reveal(\.js)?[@/]3\./);
  return {
    slides: needsBlankLines ? '^\r?\n---\r?\n$' : '\r?\n---\r?\n',
    notes: notesAnywhere ? 'notes?:' : '^notes?:',
  };
}
