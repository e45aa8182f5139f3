import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Rows kept beyond each edge of the screen, so that a fling or the Tab key never reaches a gap. */
const SPARE_ROWS = 8;

export interface Layout {
  columns: number;
  rowPx: number;
}

interface LongListProps<Item> {
  id: string;
  scrollerId: string;
  class: string;
  items: Item[];
  /** The position of the item that is in the middle at first. */
  startAt: number;
  layoutFor: (widthPx: number) => Layout;
  cell: (item: Item) => ComponentChildren;
}

/** A list or a grid that draws only the rows near the screen, so thousands cost no more than a hundred. */
export function LongList<Item>(props: LongListProps<Item>) {
  const { id, scrollerId, items, startAt, layoutFor, cell } = props;
  const scroller = useRef<HTMLDivElement>(null);
  const [space, setSpace] = useState({ width: 0, height: 0 });
  /** The position of an item in the row that is in the middle. */
  const [middle, setMiddle] = useState(startAt);
  const { columns, rowPx } = layoutFor(space.width);
  const middleRow = Math.floor(middle / columns);
  const rowsEachWay = Math.ceil(space.height / rowPx / 2) + SPARE_ROWS;
  const first = Math.max(0, middleRow - rowsEachWay) * columns;
  const drawn = space.width ? items.slice(first, (middleRow + rowsEachWay + 1) * columns) : [];

  useLayoutEffect(() => {
    const box = scroller.current;
    if (!box) return;
    const measure = () =>
      setSpace({ width: box.firstElementChild?.clientWidth ?? 0, height: box.clientHeight });
    const observer = new ResizeObserver(measure);
    observer.observe(box);
    measure();
    return () => observer.disconnect();
  }, []);

  // The same slides stay in view when the phone is turned.
  useLayoutEffect(() => {
    const box = scroller.current;
    if (box && space.width) box.scrollTop = (middleRow + 0.5) * rowPx - box.clientHeight / 2;
  }, [space.width]);

  return (
    <div
      id={scrollerId}
      ref={scroller}
      class="sheet-body"
      onScroll={({ currentTarget: box }) =>
        setMiddle(Math.floor((box.scrollTop + box.clientHeight / 2) / rowPx) * columns)
      }
    >
      <ol
        id={id}
        class={`long-list ${props.class}`}
        style={{ height: `${Math.ceil(items.length / columns) * rowPx}px` }}
      >
        {drawn.map((item, offset) => {
          const at = first + offset;
          const style = {
            top: `${Math.floor(at / columns) * rowPx}px`,
            left: `${(100 * (at % columns)) / columns}%`,
            width: `${100 / columns}%`,
            height: `${rowPx}px`,
          };
          return (
            <li key={at} style={style} aria-setsize={items.length} aria-posinset={at + 1}>
              {cell(item)}
            </li>
          );
        })}
      </ol>
    </div>
  );
}
