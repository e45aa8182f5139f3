/** Works out by which rules a page's engine cuts Markdown into slides and notes. */
import type { EngineFacts } from '../../../../protocol/engines.js';
import type { Decoded } from '../page/encoding.js';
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

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

export function dialectsOf(
  engine: EngineFacts | undefined,
  scripts: string[],
  loaded: Reference[],
  source: Decoded,
): Dialects {
  const usual = revealDefaults(scripts, loaded);
  const config = scripts.map((code) => /\bmarkdown["']?\s*:\s*\{[^}]*/.exec(code)?.[0]).join();
  const configured = (name: string) =>
    new RegExp(String.raw`\b${name}["']?\s*:\s*(["'\`])((?:\\.|[^\\])*?)\1`)
      .exec(config)?.[2]
      ?.replace(/\\(.)/g, (_, letter: string) => ESCAPES[letter] ?? letter);

  const ofSection = (section?: Element): RevealDialect => {
    const setting = (name: string, option: string) => {
      const pattern = (section && attribute(section, name)) || configured(option);
      return pattern ? source.readable(pattern) : undefined;
    };
    return {
      kind: 'reveal',
      slides: setting('data-separator', 'separator') ?? usual.slides,
      vertical: setting('data-separator-vertical', 'verticalSeparator'),
      notes: setting('data-separator-notes', 'notesSeparator') ?? usual.notes,
      listsAreBuilds: /\banimateLists["']?\s*:\s*(true|!0)/.test(config),
    };
  };
  const other: Dialect = { kind: engine?.markdown === 'remark' ? 'remark' : 'unknown' };
  return { ofSection, ofScripts: engine?.markdown === 'reveal' ? ofSection() : other };
}

/** They differ between versions: the plugin's own code tells, or else the version in its address. */
function revealDefaults(scripts: string[], loaded: Reference[]): { slides: string; notes: string } {
  const plugin = scripts.find((code) => /notes\?:["'`]/.test(code));
  const isOld = (versions: RegExp) => loaded.some(({ url }) => versions.test(url.href));
  const notesAnywhere = plugin
    ? /["'`]notes\?:["'`]/.test(plugin)
    : isOld(/reveal(\.js)?[@/](3|4\.[0-5])\./);
  const needsBlankLines = plugin
    ? plugin.includes(String.raw`^\r?\n---\r?\n$`)
    : isOld(/reveal(\.js)?[@/]3\./);
  return {
    slides: needsBlankLines ? '^\r?\n---\r?\n$' : '\r?\n---\r?\n',
    notes: notesAnywhere ? 'notes?:' : '^notes?:',
  };
}
