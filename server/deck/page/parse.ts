import { finished } from 'node:stream/promises';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { defaultTreeAdapter, html, type DefaultTreeAdapterTypes } from 'parse5';
import { ParserStream } from 'parse5-parser-stream';
import { OffsetMap } from './edits.js';

type Element = DefaultTreeAdapterTypes.Element;

const PIECE_LENGTH = 16 * 1024;
const LONGEST_PIECE = 512 * 1024;
/** Kept at the end of what is skipped, for the `--` of a comment or the name of an attribute. */
const MARGIN = 256;

/**
 * Parses a piece at a time, so that a talk goes on while a large page is prepared. The bulk of such
 * a page is inlined libraries and pictures, which have no say in its structure and are skipped.
 */
export async function parseInPieces(
  source: string,
): Promise<{ document: DefaultTreeAdapterTypes.Document; offsets: OffsetMap }> {
  const offsets = new OffsetMap();
  let opened: Element[] = [];
  const treeAdapter = {
    ...defaultTreeAdapter,
    onItemPush: (element: Element) => void opened.push(element),
  };
  const parser = new ParserStream({ sourceCodeLocationInfo: true, treeAdapter });
  for (let at = 0, length = PIECE_LENGTH; at < source.length;) {
    opened = [];
    parser.write(source.slice(at, at + length));
    at += length;
    const last = opened.at(-1);
    // The parser copies an unfinished token for every piece, so a long one gets longer pieces.
    length = last ? PIECE_LENGTH : Math.min(length * 2, LONGEST_PIECE);
    const end = Math.max(last ? rawTextEnd(source, last, offsets) : 0, plainRunEnd(source, at));
    if (end > at + PIECE_LENGTH) {
      parser.write(source.slice(at, at + MARGIN));
      offsets.drop(at + MARGIN, end - at - 2 * MARGIN);
      at = end - MARGIN;
    }
    await letOthersRun();
  }
  parser.end();
  await finished(parser);
  return { document: parser.document, offsets };
}

/** Without these characters, no tag, comment or quoted value begins or ends. */
function plainRunEnd(source: string, from: number): number {
  const stop = /[<>"']/g;
  stop.lastIndex = from;
  return stop.exec(source)?.index ?? source.length;
}

/** Up to where the text of a script, style or textarea certainly runs; 0 for anything else. */
function rawTextEnd(source: string, element: Element, offsets: OffsetMap): number {
  const { tagName, namespaceURI, sourceCodeLocation } = element;
  const opened = sourceCodeLocation?.startTag?.endOffset;
  if (!opened || namespaceURI !== html.NS.HTML || !/^(script|style|textarea)$/.test(tagName))
    return 0;
  // After "<!--" and "<script", the first end tag doesn't end a script: leave that to the parser.
  const stop = new RegExp(`</${tagName}|<script`, 'gi');
  const start = (stop.lastIndex = offsets.toSource(opened));
  for (let match = stop.exec(source); match; match = stop.exec(source)) {
    if (match[0][1] === '/') return match.index;
    if (source.slice(start, match.index).includes('<!--')) break;
  }
  return 0;
}
