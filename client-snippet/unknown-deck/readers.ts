/**
 * Chooses how the deck's position is read: from its row of slides if it has one, and otherwise from
 * snapshots. A row is only a guess at first, so snapshots are kept beside it until it has proved
 * itself. If the guess is wrong, they take over in the middle of the move that shows it.
 */
import { countSteps } from '../../protocol/steps.js';
import type { Direction } from './controls.js';
import { untilQuiet, type Changes } from './move.js';
import type { Plan } from './plan.js';
import type { Reader, Watch } from './reader.js';
import { beganAtStart, previousLoad } from './restart.js';
import { findRow } from './row/find-row.js';
import { RowReader } from './row/reader.js';
import { Row } from './row/row.js';
import { SnapshotReader } from './snapshots/reader.js';
import { shareKept, takeSnapshot } from './snapshots/snapshot.js';

/** A screen with no more parts than this may be a placeholder, such as "Loading". */
const PLACEHOLDER_PARTS = 3;

export class Readers implements Reader {
  row: RowReader | undefined;
  readonly snapshots = new SnapshotReader();
  hasPlan = false;
  /** Steps from this one on were recorded while a person paged the deck, and may be miscounted. */
  doubtfulFrom = Infinity;

  constructor(private mayHaveRow: boolean) {}

  private get current(): Reader {
    if (this.row?.row.hasLostSlides) this.dropRow();
    return this.row ?? this.snapshots;
  }

  /** Reads the page as it has started. Returns the step that it shows, if that can be told. */
  begin(): number | null {
    if (this.row?.hasPlan) return this.recheck(1);
    this.dropRow();
    const list = this.mayHaveRow && findRow();
    if (list) this.row = new RowReader(new Row(list));
    if (!beganAtStart() || (!previousLoad && this.row?.row.isPastFirst)) return null;
    this.enter(1);
    return 1;
  }

  /** Whether a row of slides has come with a move, in place of a page that was still loading. */
  haveSlidesArrived({ traced }: Changes): boolean {
    const wasLoading = !traced.size || this.snapshots.partsAt(1) <= PLACEHOLDER_PARTS;
    const list = wasLoading && this.mayHaveRow && this.current === this.snapshots && findRow();
    if (!list) return false;
    const row = new Row(list);
    row.stop();
    return row.isWholeDeck;
  }

  adopt(plan: Plan, isWhole: boolean): boolean {
    const by = plan[0]?.paging.by;
    if (by === 'row' ? !this.row?.adopt(plan, isWhole) : by !== 'snapshots') return false;
    if (by === 'row' && this.doubtfulFrom <= countSteps(plan)) this.doubtfulFrom = Infinity;
    if (by === 'snapshots') {
      this.snapshots.plannedSteps = countSteps(plan);
      // A row that has turned here has no snapshots to take over from it.
      if (!this.row?.isProven) this.dropRow();
      this.mayHaveRow = false;
    }
    return (this.hasPlan = true);
  }

  /** Forgets the snapshots that may be miscounted, and returns how many there were. */
  dropDoubtful(): number {
    const dropped = this.row ? 0 : this.snapshots.distrustFrom(this.doubtfulFrom);
    this.doubtfulFrom = Infinity;
    return dropped;
  }

  dropRow(): void {
    this.row?.row.stop();
    this.row = undefined;
  }

  /** False for a deck that was opened in the middle, and has no step that it would recognise. */
  get knowsAny(): boolean {
    return this.row ? this.row.length > 0 : this.snapshots.recorded > 0;
  }

  get length(): number {
    return this.current.length;
  }
  knows = (step: number) => this.current.knows(step);
  locate = (expected: number, limit?: number) => this.current.locate(expected, limit);
  recheck = (step: number | null) => this.current.recheck(step);
  slide = () => this.current.slide();

  enter(step: number): void {
    this.row?.enter(step);
    this.snapshots.enter(step);
  }

  cutAfter(step: number): void {
    this.row?.cutAfter(step);
    this.snapshots.cutAfter(step);
  }

  watch(from: number | null, direction: Direction): Watch {
    if (this.current === this.snapshots || !this.row) return this.snapshots.watch(from, direction);
    const { row } = this;
    const byRow = row.watch(from, direction);
    const before = row.isProven ? [] : takeSnapshot();
    const bySnapshots = this.snapshots.watch(from, direction, before);
    const isReplaced = () => {
      const now = before.length ? takeSnapshot() : [];
      return shareKept(before, now) < 0.5 && shareKept(now, before) < 1;
    };
    const chosen = () => (this.current === row ? byRow : bySnapshots);
    // The deck has shown another slide and left the row where it was. A build of a real row's slide
    // can replace as much, but then it changes that slide, and the row is more than the page's layers.
    const testRow = (changes?: Changes) => {
      if (chosen() !== byRow || byRow.arrived() || !isReplaced()) return;
      const isBuild = row.row.hasLikeSlides && (!changes || byRow.moved(changes));
      if (!isBuild) this.dropRow();
    };
    return {
      // Layers that fade out one after another look like a row that turns, so they are waited for.
      arrived: () => (row.isProven || row.row.hasLikeSlides) && chosen().arrived(),
      moved: (changes) => chosen().moved(changes) || isReplaced(),
      async settle() {
        const isDoubtful = !row.isProven && !row.row.hasLikeSlides;
        if (isDoubtful || (!byRow.arrived() && isReplaced())) await untilQuiet();
        testRow();
        await chosen().settle();
      },
      skipped: () => chosen().skipped(),
      repeated: () => chosen().repeated(),
      land: (changes) => {
        testRow(changes);
        const step = chosen().land(changes);
        const needsSnapshot = step && this.row && !row.isProven && !this.snapshots.knows(step);
        if (needsSnapshot) this.snapshots.enter(step);
        return step;
      },
    };
  }
}
