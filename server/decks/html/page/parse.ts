import { finished } from 'node:stream/promises';
import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { DefaultTreeAdapterTypes } from 'parse5';
import { ParserStream } from 'parse5-parser-stream';
import { OffsetMap } from './edits.js';
import { leanTree } from './lean-tree.js';

const PIECE_LENGTH = 16 * 1024;
/**
 * The parser takes longer over a tag the more deeply it is nested. Beyond this depth the pieces are
 * made shorter, so that each still takes little time.
 */
const USUAL_DEPTH = 500;
/**
 * This much is still parsed at each end of a skipped run, so that the declarations around an
 * inlined picture in a `style` attribute are kept.
 */
const MARGIN = 1024;
/** The shapes in SVG drawings are only skipped in pages that are larger than this. */
const LARGE_PAGE = 1024 * 1024;

function stateAfter(markup: string): number {
  const stream = new ParserStream();
  stream.write(markup);
  return stream.parser.tokenizer.state;
}

/** For each state of the parser, the text that must occur before the state can end. */
const ENDS = new Map([
  [stateAfter('text'), /</g],
  [stateAfter('<a b="c'), /"/g],
  [stateAfter("<a b='c"), /'/g],
  [stateAfter('<a b=c'), /[\s>]/g],
  [stateAfter('<!-- some text'), /--!?>/g],
  [stateAfter('<textarea>a'), /<\/(textarea|title)/gi],
  [stateAfter('<style>a'), /<\/(style|xmp|iframe|no)/gi],
  [stateAfter('<script>a'), /<\/script|<!--/gi],
  [stateAfter('<script><!-- a'), /<\/?script|-->/gi],
  [stateAfter('<script><!-- <script> a'), /<\/script|-->/gi],
]);

const SHAPES = /<(path|circle|ellipse|line|polyline|polygon|rect|use)\s[^<>]*(?:\/>|><\/\1>)\s*/g;
const LOADS_OR_NOTES = /href=(?!["']?#)|url\((?!["']?#)|note/i;

/**
 * Parses a piece at a time, so that a talk goes on while a large page is prepared. The bulk of such
 * a page is inlined libraries, pictures and drawings, which have no say in its structure and are skipped.
 */
export async function parseInPieces(
  source: string,
): Promise<{ document: DefaultTreeAdapterTypes.Document; offsets: OffsetMap }> {
  const offsets = new OffsetMap();
  const tree = leanTree();
  const stream = new ParserStream({ sourceCodeLocationInfo: true, treeAdapter: tree.adapter });
  for (let at = 0; at < source.length;) {
    const length = Math.ceil(PIECE_LENGTH * Math.min(1, USUAL_DEPTH / tree.depth()));
    const piece = source.slice(at, at + length);
    stream.write(source.length > LARGE_PAGE ? withFewerShapes(piece, at, offsets) : piece);
    tree.refuseIfTooLarge();
    at += piece.length;
    const end = runEnd(source, at, ENDS.get(stream.parser.tokenizer.state));
    if (end > at + PIECE_LENGTH) {
      stream.write(source.slice(at, at + MARGIN));
      offsets.drop(at + MARGIN, end - at - 2 * MARGIN);
      at = end - MARGIN;
    }
    await letOthersRun();
  }
  stream.end();
  await finished(stream);
  return { document: stream.document, offsets };
}

function runEnd(source: string, from: number, end: RegExp | undefined): number {
  if (!end) return from;
  end.lastIndex = from;
  return end.exec(source)?.index ?? source.length;
}

/**
 * Drops the middle of each run of SVG shapes. The first and last shape stay, so that no other
 * element starts or ends at the edge of a gap, where its offset would be ambiguous.
 */
function withFewerShapes(piece: string, at: number, offsets: OffsetMap): string {
  const shapes = [...piece.matchAll(SHAPES)].filter(([shape]) => !LOADS_OR_NOTES.test(shape));
  const touchesNext = (index: number) => {
    const shape = shapes[index];
    return shape !== undefined && shape.index + shape[0].length === shapes[index + 1]?.index;
  };
  let [kept, done] = ['', 0];
  for (let first = 0; first < shapes.length; first++) {
    let last = first;
    while (touchesNext(last)) last++;
    const [start = 0, end = 0] = [shapes[first + 1]?.index, shapes[last]?.index];
    if (last > first + 1) {
      kept += piece.slice(done, start);
      offsets.drop(at + start, end - start);
      done = end;
    }
    first = last;
  }
  return kept + piece.slice(done);
}
