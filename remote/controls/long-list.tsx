import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

const ROW_PX = 52;
/** Rows kept on each side of the middle, so that a fling or the Tab key never reaches a gap. */
const ROWS_EACH_WAY = 50;

interface LongListProps<Item> {
  id: string;
  scrollerId: string;
  items: Item[];
  /** The position of the row that is in the middle at first. */
  startAt: number;
  row: (item: Item) => ComponentChildren;
}

/** A list that draws only the rows near the screen, so thousands cost no more than a hundred. */
export function LongList<Item>({ id, scrollerId, items, startAt, row }: LongListProps<Item>) {
  const scroller = useRef<HTMLDivElement>(null);
  const [middle, setMiddle] = useState(startAt);
  const first = Math.max(0, middle - ROWS_EACH_WAY);

  useLayoutEffect(() => {
    const box = scroller.current;
    if (box) box.scrollTop = (startAt + 0.5) * ROW_PX - box.clientHeight / 2;
  }, []);

  return (
    <div
      id={scrollerId}
      ref={scroller}
      class="sheet-body"
      onScroll={({ currentTarget: box }) =>
        setMiddle(Math.floor((box.scrollTop + box.clientHeight / 2) / ROW_PX))
      }
    >
      <ol id={id} class="long-list" style={{ height: `${items.length * ROW_PX}px` }}>
        {items.slice(first, middle + ROWS_EACH_WAY).map((item, offset) => (
          <li
            key={first + offset}
            style={{ top: `${(first + offset) * ROW_PX}px`, height: `${ROW_PX}px` }}
            aria-setsize={items.length}
            aria-posinset={first + offset + 1}
          >
            {row(item)}
          </li>
        ))}
      </ol>
    </div>
  );
}
