import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EngineFacts } from '../../../../protocol/engines.js';
import { digestOf } from '../../../common/cache.js';
import { readIfThere, type DeckFile, type FileSource } from '../files/file-source.js';
import { dialectsOf } from '../notes/dialects.js';
import { inlineMarkdown, markdownReferences, type Dialect } from '../notes/markdown.js';
import { findNotes } from '../notes/page-notes.js';
import type { Edit } from './edits.js';
import { decodeText, type Decoded } from './encoding.js';
import { detectEngine } from './engine.js';
import { readHints, type Hints } from './hints.js';
import { attribute, Markup, type Element } from './html.js';
import { policyTags } from './policy.js';
import * as references from './references.js';
import { loadedMarkdown, type PageReference } from './script-references.js';
import { findOwnTags, planTag, type TagPlan } from './tag.js';

/** All that is known of one page. The parsed tree is not kept. */
export interface Page {
  file: DeckFile;
  digest: string;
  source: Decoded;
  /** Its engine's name, or words for a driver that the page brings. */
  engine: string | undefined;
  facts: EngineFacts | undefined;
  hints: Hints;
  /** False for a piece of HTML that a script puts into another page. */
  isDocument: boolean;
  base: URL;
  hasBaseTag: boolean;
  policies: string[];
  references: PageReference[];
  /** By which rules its scripts read Markdown. Undefined for a deck that is compiled from it. */
  scriptDialect: Dialect | undefined;
  /** The author's own scripts, without libraries. */
  ownCode: string;
  /** Applied to the source, these take the notes out. */
  notes: Edit[];
  /** Elements that are named like notes but show on the slide. */
  visibleNotes: number;
  /** What was left in although it may be a note, each as a label such as `p.note`. */
  doubtfulNotes: string[];
  hasNotesInScript: boolean;
  ownTags: { url: URL; room: string | undefined }[];
  tag: TagPlan;
}

/** A script longer than this is taken for a library. */
const OWN_SCRIPT_LENGTH = 100_000;

export async function readPage(files: FileSource, file: DeckFile): Promise<Page> {
  const bytes = await file.read();
  const digest = await digestOf(bytes);
  const source = decodeText(bytes, { isHtml: true });
  const isXml = /\.xhtml$/i.test(file.name);
  // XML has empty script tags, which would swallow the rest of an HTML page.
  const markup = await Markup.ofPage(
    isXml ? source.text.replace(/<script(?=[^>]*\/>)/g, '<br    ') : source.text,
  );
  const baseHref = markup.named('base').flatMap((tag) => attribute(tag, 'href') ?? [])[0];
  const base =
    baseHref && URL.canParse(baseHref, file.url.href) ? new URL(baseHref, file.url) : file.url;
  const resolve = (found: references.Found[]) =>
    references.resolved(
      found.map(([address, use]) => [address && source.readable(address), use]),
      base,
    );

  let loaded: references.Reference[] = [];
  for await (const part of markup.parts())
    loaded = loaded.concat(resolve(references.inMarkup(part)));
  const inlineCode = markup
    .named('script')
    .filter(references.isJavaScript)
    .map((script) => markup.sourceInside(script));
  const scripts = [...inlineCode, ...(await readScripts(files, loaded))];
  const ownCode = scripts
    .filter(({ length }) => length < OWN_SCRIPT_LENGTH)
    .map(references.withoutJsComments)
    .join('\n');
  const code = [ownCode, ...inlineCode];
  const facts = await detectEngine(markup, code, scripts);
  const hasOwnDriver = code.some((script) => script.includes('deckhandDrivers'));
  const engine = facts?.name ?? (hasOwnDriver ? 'its own driver' : undefined);
  const dialects = dialectsOf(facts, scripts, loaded, source);

  await letOthersRun();
  const inline = inlineMarkdown(markup, facts, dialects);
  await letOthersRun();
  const inHtml = await findNotes({ files, markup, base, engine: facts, ownCode });
  await letOthersRun();
  const tags = await findOwnTags(markup, base, files);
  const ownTags = tags.map((tag) => describeTag(tag, base, source));
  // These are built from Markdown, and a mention of it in their scripts is no request for it.
  const isCompiled = facts?.markdown === 'compiled';
  const hints = readHints(markup, source);
  await letOthersRun();
  return {
    file,
    digest,
    source,
    engine,
    facts,
    hints,
    isDocument:
      engine !== undefined || /<(!doctype|html|head|body|title|script)\b/i.test(source.text),
    base,
    hasBaseTag: baseHref !== undefined,
    policies: policyTags(markup).flatMap((meta) => attribute(meta, 'content') ?? []),
    references: [
      ...loaded.filter(
        ({ use, url }) => use !== 'markdown' && !ownTags.some((tag) => tag.url.href === url.href),
      ),
      ...resolve(inline.flatMap(({ shown }) => markdownReferences(shown))),
      ...(isCompiled ? [] : loadedMarkdown(markup, ownCode, dialects, resolve)),
    ],
    scriptDialect: isCompiled ? undefined : dialects.ofScripts,
    ownCode,
    notes: [...inHtml.edits, ...inline.flatMap(({ edits }) => edits)],
    visibleNotes: inHtml.visible,
    doubtfulNotes: inHtml.doubtful,
    hasNotesInScript: inHtml.inScript,
    ownTags,
    tag: planTag(markup, tags, isXml),
  };
}

async function readScripts(files: FileSource, loaded: references.Reference[]): Promise<string[]> {
  const scripts: string[] = [];
  for (const { url, use } of loaded) {
    if (use !== 'script' && use !== 'module') continue;
    const bytes = await readIfThere(await files.find(url));
    if (bytes) scripts.push(decodeText(bytes).text);
  }
  return scripts;
}

function describeTag(tag: Element, base: URL, source: Decoded): Page['ownTags'][number] {
  const room = attribute(tag, 'data-room');
  return { url: new URL(attribute(tag, 'src') ?? '', base), room: room && source.readable(room) };
}
