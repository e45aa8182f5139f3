import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { EngineFacts } from '../../../../protocol/engines.js';
import { digestOf } from '../../../common/cache.js';
import { readIfThere, type DeckFile, type FileSource } from '../files/file-source.js';
import { dialectsOf } from '../notes/dialects.js';
import { inlineMarkdown, markdownReferences, type Dialect } from '../notes/markdown.js';
import { possibleNotesIn } from '../../../../protocol/note-markers.js';
import { findNotes } from '../notes/page-notes.js';
import { readScript, readScriptFile, type OwnScript, type Script } from '../scripts/script.js';
import type { NoteEdit } from './edits.js';
import { decodeText, type Decoded } from './encoding.js';
import { detectEngine } from './engine.js';
import { readHints, type Hints } from './hints.js';
import { attribute, Markup, type Element } from './html.js';
import { policyTags } from './policy.js';
import * as references from './references.js';
import { loadedMarkdown, type PageReference } from './loaded-markdown.js';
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
  ownScripts: OwnScript[];
  /** The digests of the script files that it loads. */
  scriptDigests: string[];
  /** Applied to the source, these take the notes out. */
  notes: NoteEdit[];
  /** Elements that are named like notes but show on the slide. */
  visibleNotes: number;
  /** What was left in although it may be a note, each as a label such as `p.note`. */
  doubtfulNotes: string[];
  doubtfulMarkdown: string[];
  hasNotesInScript: boolean;
  ownTags: { url: URL; room: string | undefined }[];
  tag: TagPlan;
}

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
  const inlineScripts = await readInlineScripts(markup, source);
  const inPage = [...inlineScripts.values()].flat();
  const hints = await readHints(markup, source, inPage);
  loaded = loaded.concat(resolve(references.inImports(hints.imports)));
  const inFiles = await readScriptFiles(files, loaded);
  const scripts = [...inPage, ...inFiles.scripts];
  const ownScripts = scripts.flatMap(({ own }) => own ?? []);
  const facts = await detectEngine(markup, scripts);
  const hasOwnDriver = scripts.some(({ hasDriver }) => hasDriver);
  const engine = facts?.name ?? (hasOwnDriver ? 'its own driver' : undefined);
  const dialects = dialectsOf(facts, scripts, loaded, source);

  await letOthersRun();
  const inline = inlineMarkdown(markup, facts, dialects);
  await letOthersRun();
  const inHtml = await findNotes({ files, markup, base, engine: facts, ownScripts }, inlineScripts);
  await letOthersRun();
  const tags = await findOwnTags(markup, base, files);
  const ownTags = tags.map((tag) => describeTag(tag, base, source));
  // A compiled deck was built from Markdown, and never fetches the files that its scripts still
  // name.
  const isCompiled = facts?.markdown === 'compiled';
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
      ...(isCompiled ? [] : loadedMarkdown(markup, ownScripts, dialects, resolve)),
    ],
    scriptDialect: isCompiled ? undefined : dialects.ofScripts,
    ownScripts,
    scriptDigests: inFiles.digests,
    notes: [...inHtml.edits, ...inline.flatMap(({ edits }) => edits)],
    visibleNotes: inHtml.visible,
    doubtfulNotes: inHtml.doubtful,
    doubtfulMarkdown: inline.flatMap(({ shown }) => possibleNotesIn(shown)),
    hasNotesInScript: inHtml.inScript,
    ownTags,
    tag: planTag(markup, tags, isXml),
  };
}

async function readInlineScripts(markup: Markup, source: Decoded) {
  const scripts = new Map<Element, Script[]>();
  for (const element of markup.named('script')) {
    const isJson = /json/i.test(attribute(element, 'type') ?? '');
    if (!isJson && !references.isJavaScript(element)) continue;
    const text = source.readable(markup.sourceInside(element));
    scripts.set(element, await readScript(text, isJson ? 'json' : 'javascript'));
    await letOthersRun();
  }
  return scripts;
}

async function readScriptFiles(files: FileSource, loaded: references.Reference[]) {
  const scripts: Script[] = [];
  const digests: string[] = [];
  for (const { url, use } of loaded) {
    if (use !== 'script' && use !== 'module') continue;
    const bytes = await readIfThere(await files.find(url));
    if (!bytes) continue;
    scripts.push(...(await readScriptFile(bytes)));
    digests.push(await digestOf(bytes));
  }
  return { scripts, digests };
}

function describeTag(tag: Element, base: URL, source: Decoded): Page['ownTags'][number] {
  const room = attribute(tag, 'data-room');
  return { url: new URL(attribute(tag, 'src') ?? '', base), room: room && source.readable(room) };
}
