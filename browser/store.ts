/** State that lives outside components, and the hooks that redraw a component when it changes. */
import { useEffect, useLayoutEffect, useReducer } from 'preact/hooks';

export class Store<Value> {
  private readonly listeners = new Set<() => void>();

  constructor(private current: Value) {}

  get value(): Value {
    return this.current;
  }

  set(value: Value): void {
    if (value === this.current) return;
    this.current = value;
    for (const listener of [...this.listeners]) listener();
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }
}

/** A number, and a function that adds one to it and so redraws the component. */
export function useCounter(): [count: number, increase: () => void] {
  const [count, dispatch] = useReducer((before: number) => before + 1, 0);
  return [count, dispatch as () => void];
}

/** The store's value. The component is redrawn whenever it changes. */
export function useStore<Value>(store: Store<Value>): Value {
  const [, redraw] = useCounter();
  const { value } = store;
  useLayoutEffect(() => {
    // Another component's effect may have changed the store since this one was drawn.
    if (store.value !== value) redraw();
    return store.subscribe(redraw);
  }, [store]);
  return value;
}

/** For a component that shows the time. */
export function useRedrawEvery(intervalMs: number): void {
  const [, redraw] = useCounter();
  useEffect(() => {
    const interval = setInterval(redraw, intervalMs);
    return () => clearInterval(interval);
  }, [intervalMs]);
}
