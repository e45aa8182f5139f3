/** Describes one saved version of an HTML deck, for the rooms that show it. */
import { digestOf } from '../../common/cache.js';
import type { Edition } from '../../common/local-deck.js';
import { hash } from '../../common/secrets.js';
import type { Dependencies } from './dependencies.js';
import type { DeckFile } from './files/file-source.js';
import { decodeText } from './page/encoding.js';

/**
 * Hashing every file of a heavy deck would delay its start. Files are hashed up to this total, the
 * smallest first, and the rest count only by their size.
 */
const MOST_HASHED_BYTES = 16 * 1024 * 1024;
const MOST_CHARACTERS = 2_000_000;

const NOT_TEXT = /<(script|style)\b(?![^>]*text\/(?:template|markdown))[^]*?(?:<\/\1>|$)/gi;
const INLINE_TAG = /<\/?(?:a|b|i|em|strong|span|code|small|mark|sub|sup)\b[^<>]*>/gi;

/** `fingerprint` covers the pages and the Markdown. The version adds the other files that they load. */
export async function editionOf(
  { entry, loads }: Dependencies,
  fingerprint: string,
): Promise<Edition> {
  const digests = [fingerprint];
  const texts = [entry.source.text];
  const files = new Map<string, DeckFile>();
  const markdown = new Set<string>();
  for (const { found, dialect } of loads) {
    if (found.kind !== 'file') continue;
    files.set(found.file.name, found.file);
    if (dialect) markdown.add(found.file.name);
  }
  let total = 0;
  for (const file of [...files.values()].sort((a, b) => a.size - b.size)) {
    const isRead = (total += file.size) <= MOST_HASHED_BYTES;
    // A file may vanish in the middle of a build. The watcher then sees another save, so it is safe
    // to go on without the file.
    const bytes = isRead ? await file.read().catch(() => undefined) : undefined;
    digests.push(bytes ? await digestOf(bytes) : String(file.size));
    if (bytes && markdown.has(file.name)) texts.push(decodeText(bytes).text);
  }
  return {
    path: entry.file.path ?? entry.file.name,
    version: hash(digests.join()).slice(0, 12),
    lines: texts.flatMap(linesIn),
  };
}

/** A rough reading is enough, because the lines are only compared with those of other versions. */
function linesIn(source: string): string[] {
  const text = source.replace(NOT_TEXT, '\n').replace(INLINE_TAG, '');
  return text
    .replace(/<[^<>]*>/g, '\n')
    .slice(0, MOST_CHARACTERS)
    .split('\n');
}
