const ROW_PX = 52;
/** Rows kept beyond each edge, so that a fling or the Tab key never reaches a gap. */
const SPARE_ROWS = 40;

/** A list that holds only the rows near the screen, so thousands cost no more than a hundred. */
export class LongList {
  private count = 0;
  private rowAt: (position: number) => HTMLElement = () => document.createElement('li');
  private readonly rows = new Map<number, HTMLElement>();

  constructor(
    private readonly scroller: HTMLElement,
    private readonly list: HTMLElement,
  ) {
    list.style.setProperty('--row', `${ROW_PX}px`);
    scroller.addEventListener('scroll', () => this.fill(), { passive: true });
  }

  /** Scrolls so that the row at `centre` is in the middle. */
  show(count: number, rowAt: (position: number) => HTMLElement, centre: number): void {
    this.count = count;
    this.rowAt = rowAt;
    this.rows.clear();
    this.list.replaceChildren();
    this.list.style.height = `${count * ROW_PX}px`;
    this.scroller.scrollTop = (centre + 0.5) * ROW_PX - this.scroller.clientHeight / 2;
    this.fill();
  }

  private fill(): void {
    const { scrollTop, clientHeight } = this.scroller;
    const first = Math.max(0, Math.floor(scrollTop / ROW_PX) - SPARE_ROWS);
    const end = Math.min(this.count, Math.ceil((scrollTop + clientHeight) / ROW_PX) + SPARE_ROWS);
    for (const [position, row] of this.rows) {
      if (position >= first && position < end) continue;
      row.remove();
      this.rows.delete(position);
    }
    // Rows that stay are not touched, so they keep the focus.
    for (let position = end - 1; position >= first; position--) {
      if (this.rows.has(position)) continue;
      const row = this.rowAt(position);
      row.style.top = `${position * ROW_PX}px`;
      row.setAttribute('aria-setsize', String(this.count));
      row.setAttribute('aria-posinset', String(position + 1));
      this.list.insertBefore(row, this.rows.get(position + 1) ?? null);
      this.rows.set(position, row);
    }
  }
}
