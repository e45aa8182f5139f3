/** Compares the pixels of pages: a build with a later one, and a print with the screen. */

/** A page's pixels, as RGBA. */
export interface Look {
  width: number;
  height: number;
  pixels: Uint8Array;
}

export interface State {
  look: Look;
  lines: string[];
}

/** Differences between neighbouring pixels, of 255. Dimmed text still has a faint edge. */
const EDGE = { strong: 40, faint: 3 };
const FEWEST_LOST_EDGES = 12;
/** Page numbers, progress bars and arrows change by themselves, and they stand below this. */
const FOOTER_TOP = 0.88;
/** Content has only moved up or down if one shift explains this share of its lost edges. */
const SHIFT = { explains: 0.9, fewestEdges: 150 };
const COLOUR = { vivid: 60, changed: 100, leastArea: 0.003 };
/** A print differs from the screen if so many of its tiles have another mean colour. */
const TILES = { size: 8, changed: 28, most: 0.004 };

/** The indexes of the states that are worth a page: the last, and each that shows what no later one does. */
export function statesToKeep(states: State[]): number[] {
  const kept: [number, State][] = [];
  for (const [index, state] of [...states.entries()].reverse()) {
    if (!kept.some(([, later]) => isPartOf(state, later))) kept.unshift([index, state]);
  }
  return kept.map(([index]) => index);
}

function isPartOf(state: State, later: State): boolean {
  const [before, after] = [state.look, later.look];
  if (before.height !== after.height || losesWords(state.lines, later.lines)) return false;
  return !losesEdges(before, after) && !changesColours(before, after);
}

function losesWords(before: string[], after: string[]): boolean {
  const wordsOf = (lines: string[]) =>
    lines.join(' ').match(/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]|[\p{L}\p{N}]+/gu) ?? [];
  // A later build may add to a word, as one that is typed out does.
  const text = wordsOf(after).join('');
  return wordsOf(before).some((word) => !text.includes(word));
}

function losesEdges(before: Look, after: Look): boolean {
  const { width, height } = before;
  const [old, now] = [brightnessOf(before), brightnessOf(after)];
  const slope = (levels: Uint8Array, at: number, to: number) =>
    (levels[at + to] ?? 0) - (levels[at] ?? 0);
  const remains = ([at, to]: [number, number], rowsDown: number) =>
    Math.sign(slope(old, at, to)) * slope(now, at + rowsDown * width, to) >= EDGE.faint;

  const lost: [at: number, to: number][] = [];
  for (let at = 0; at < width * height * FOOTER_TOP; at++) {
    for (const to of (at + 1) % width ? [1, width] : []) {
      if (Math.abs(slope(old, at, to)) >= EDGE.strong && !remains([at, to], 0)) lost.push([at, to]);
    }
  }
  if (lost.length < SHIFT.fewestEdges) return lost.length >= FEWEST_LOST_EDGES;
  // A slide that is centred moves its content when a build takes up room.
  for (let rows = -height >> 1; rows < height >> 1; rows++) {
    const explained = lost.filter((edge) => remains(edge, rows) || remains(edge, rows + 1));
    if (explained.length >= SHIFT.explains * lost.length) return false;
  }
  return true;
}

const colourAt = ({ pixels }: Look, at: number) => pixels.subarray(4 * at, 4 * at + 3);

const distance = (a: ArrayLike<number>, b: ArrayLike<number>) =>
  Math.max(...[0, 1, 2].map((channel) => Math.abs((a[channel] ?? 0) - (b[channel] ?? 0))));

function brightnessOf({ width, height, pixels }: Look): Uint8Array {
  const channel = (at: number) => pixels[at] ?? 0;
  return new Uint8Array(width * height).map(
    (_, at) => (channel(4 * at) + 2 * channel(4 * at + 1) + channel(4 * at + 2)) / 4,
  );
}

/** A shape that goes from one vivid colour to another keeps its edges, and yet says something else. */
function changesColours(before: Look, after: Look): boolean {
  const [old, now] = [tilesOf(before), tilesOf(after)];
  const isVivid = (colour: number[]) => Math.max(...colour) - Math.min(...colour) > COLOUR.vivid;
  const background = colourAt(before, before.width * (before.height >> 1) + 2);
  const changed = old.filter((colour, index) => {
    const next = now[index] ?? colour;
    const isShape = isVivid(colour) && distance(colour, background) > COLOUR.vivid;
    return isShape && isVivid(next) && distance(colour, next) > COLOUR.changed;
  });
  return changed.length > COLOUR.leastArea * old.length;
}

export function looksAlike(a: Look, b: Look): boolean {
  const [ours, theirs] = [tilesOf(a), tilesOf(b)];
  const changed = ours.filter((tile, index) => distance(tile, theirs[index] ?? []) > TILES.changed);
  return changed.length <= TILES.most * ours.length;
}

/** The mean colour of each whole tile. */
function tilesOf({ width, height, pixels }: Look): number[][] {
  const { size } = TILES;
  const [columns, rows] = [Math.floor(width / size), Math.floor(height / size)];
  return Array.from({ length: columns * rows }, (_, tile) => {
    const corner = size * (Math.floor(tile / columns) * width + (tile % columns));
    return [0, 1, 2].map((channel) => {
      let sum = 0;
      for (let pixel = 0; pixel < size * size; pixel++) {
        sum +=
          pixels[4 * (corner + Math.floor(pixel / size) * width + (pixel % size)) + channel] ?? 0;
      }
      return sum / (size * size);
    });
  });
}
