import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { useCounter } from '../../browser/store.js';

interface SteadyListProps {
  id: string;
  class: string;
  /** The rows by their keys, in the order of their ranking. */
  rows: Map<string, ComponentChildren>;
  /** A button for sorting, which shows while the rows are out of order. */
  sortButtonId?: string;
}

/**
 * A list in which no row moves under a finger. As the ranking changes, rows keep their places, new
 * ones go last, and a removed one leaves a gap. Sorting it or opening it again tidies up.
 */
export function SteadyList({ rows, sortButtonId, ...attributes }: SteadyListProps) {
  const [, redraw] = useCounter();
  const order = useRef<string[]>([]);
  const ranking = [...rows.keys()];
  const keys = [...new Set([...order.current, ...ranking])];
  // A gap at the end holds no other row in its place.
  while (keys.length > 0 && !rows.has(keys.at(-1) ?? '')) keys.pop();
  order.current = keys;

  function sort(): void {
    order.current = [];
    redraw();
  }

  return (
    <>
      <ul {...attributes}>
        {keys.map((key) => (
          <Row key={key}>{rows.get(key)}</Row>
        ))}
      </ul>
      {sortButtonId && (
        <button id={sortButtonId} class="wide" hidden={`${keys}` === `${ranking}`} onClick={sort}>
          Sort by votes
        </button>
      )}
    </>
  );
}

/** With no children, it is a gap as tall as the row was. */
function Row({ children }: { children: ComponentChildren }) {
  const row = useRef<HTMLLIElement>(null);
  const height = useRef(0);
  useLayoutEffect(() => {
    if (children) height.current = row.current?.getBoundingClientRect().height ?? 0;
  });
  if (children) return <li ref={row}>{children}</li>;
  return <li class="gap" aria-hidden="true" style={{ height: `${height.current}px` }} />;
}
