/** Finds each slide of an outline again in the outline of the edited deck. */
import type { Slide } from '../../../protocol/messages.js';

/** For each old slide, its index among the new ones, or undefined if it was deleted. */
export type Matches = (number | undefined)[];

/** Two slides that share more than this of their content are one slide, edited. */
const LEAST_LIKENESS = 0.5;
/** Comparing every pair takes quadratic time, so it is left out after a very large edit. */
const MOST_PAIRS = 20_000;
const MOST_WORDS = 200;

/**
 * Ignores an id that ends in a digit. Engines number the ids that they generate, so after an edit
 * such an id may belong to another slide.
 */
const authorsId = ({ id }: Slide) => (id && !/\d$/.test(id) ? id : undefined);

/** The strongest evidence comes first, and a slide that is matched stays so. */
export function matchSlides(old: Slide[], slides: Slide[]): Matches {
  const matching = new Matching(old, slides);
  const contentOf = contentReader(old, slides);
  const withTitle = (slide: Slide, part?: string) => part && `${slide.title}\n${part}`;

  matching.byUniqueKey((slide) => slide.notes && withTitle(slide, contentOf(slide) + slide.notes));
  matching.byUniqueKey((slide) => withTitle(slide, contentOf(slide)));
  matching.byUniqueKey(authorsId);
  matching.byUniqueKey((slide) => slide.notes);
  matching.byUniqueKey((slide) => slide.title);
  matching.byLikeness(contentOf);
  matching.byUniqueKey((slide) => withTitle(slide, slide.id));

  // The remaining slides have identical copies, or have changed too much to be recognised, so they
  // are matched by their neighbours.
  const isTwin = (a: Slide, b: Slide) => a.title === b.title && contentOf(a) === contentOf(b);
  matching.byNeighbours((a, b) => isTwin(a, b) && a.steps === b.steps);
  matching.inOrder((slide) => `${slide.title}\n${contentOf(slide)}`);
  matching.byNeighbours((a, b) => a.title === b.title);
  matching.afterMatched(() => true);
  return matching.matches;
}

/** Outlines come from several kinds of sender, so only what both have can be compared. */
function contentReader(old: Slide[], slides: Slide[]): (slide: Slide) => string {
  const field = (['signature', 'text'] as const).find((name) =>
    [old, slides].every((outline) => outline.some((slide) => slide[name])),
  );
  return (slide) => (field && slide[field]) ?? '';
}

function groupBy(slides: Slide[], keyOf: (slide: Slide) => string | undefined) {
  const groups = new Map<string, number[]>();
  for (const [index, slide] of slides.entries()) {
    const key = keyOf(slide);
    if (key && !groups.get(key)?.push(index)) groups.set(key, [index]);
  }
  return groups;
}

type Test = (old: Slide, slide: Slide) => boolean;

class Matching {
  readonly matches: Matches;
  private readonly taken = new Set<number>();

  constructor(
    private readonly old: Slide[],
    private readonly slides: Slide[],
  ) {
    this.matches = old.map(() => undefined);
  }

  /** Matches the slides whose key no other slide has, before or after the edit. */
  byUniqueKey(keyOf: (slide: Slide) => string | undefined): void {
    const after = groupBy(this.slides, keyOf);
    for (const [key, [from = -1, ...twins]] of groupBy(this.old, keyOf)) {
      const [to = -1, ...newTwins] = after.get(key) ?? [];
      if (twins.length + newTwins.length === 0) this.pair(from, to);
    }
  }

  /** Matches the slides that have the same key, first with first. */
  inOrder(keyOf: (slide: Slide) => string): void {
    const after = groupBy(this.slides, keyOf);
    for (const [key, group] of groupBy(this.old, keyOf)) {
      const free = after.get(key)?.filter((to) => !this.taken.has(to)) ?? [];
      const open = group.filter((from) => this.matches[from] === undefined);
      for (const [rank, from] of open.entries()) this.pair(from, free[rank] ?? -1);
    }
  }

  /**
   * Matches edited slides, the most alike first. Slides with identical content are left for later.
   */
  byLikeness(contentOf: (slide: Slide) => string): void {
    const unmatched = (slides: Slide[], isMatched: (index: number) => boolean) =>
      [...groupBy(slides, contentOf)].flatMap(([content, [index = -1, ...twins]]) =>
        isMatched(index) || twins.length > 0
          ? []
          : { index, words: new Set(content.split(/\s+/, MOST_WORDS)) },
      );
    const before = unmatched(this.old, (index) => this.matches[index] !== undefined);
    const after = unmatched(this.slides, (index) => this.taken.has(index));
    if (before.length * after.length > MOST_PAIRS) return;
    const pairs = before.flatMap((from) =>
      after.map((to) => {
        const shared = [...from.words].filter((word) => to.words.has(word)).length;
        const likeness = (2 * shared) / (from.words.size + to.words.size);
        return { from: from.index, to: to.index, likeness };
      }),
    );
    const alike = pairs.filter(({ likeness }) => likeness > LEAST_LIKENESS);
    for (const { from, to } of alike.sort((a, b) => b.likeness - a.likeness)) this.pair(from, to);
  }

  byNeighbours(test: Test): void {
    this.afterMatched(test);
    for (let from = this.old.length - 1; from >= 0; from--) {
      const next = from === this.old.length - 1 ? this.slides.length : this.matches[from + 1];
      if (next !== undefined) this.pair(from, next - 1, test);
    }
  }

  /** Matches the slides that follow a matched pair, or that open both outlines. */
  afterMatched(test: Test): void {
    for (const from of this.old.keys()) {
      const previous = from === 0 ? -1 : this.matches[from - 1];
      if (previous !== undefined) this.pair(from, previous + 1, test);
    }
  }

  private pair(from: number, to: number, test: Test = () => true): void {
    const [old, slide] = [this.old[from], this.slides[to]];
    if (!old || !slide || this.matches[from] !== undefined || this.taken.has(to)) return;
    if (!test(old, slide)) return;
    this.matches[from] = to;
    this.taken.add(to);
  }
}
