/** Where a browser blocks `localStorage`, the tab's history entry still outlives a reload. */
const inHistory = () => (history.state ?? {}) as Record<string, string | undefined>;

export function recall(key: string): string | undefined {
  try {
    return inHistory()[key] ?? localStorage.getItem(key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string): void {
  try {
    localStorage.setItem(key, value);
  } catch {
    history.replaceState({ ...inHistory(), [key]: value }, '');
  }
}
