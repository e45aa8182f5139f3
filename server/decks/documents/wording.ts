const MOST_LISTED = 30;

/** "slide 3", or "slides 3, 5 and 8". */
export function numbered(noun: string, numbers: number[]): string {
  const sorted = [...new Set(numbers)].sort((a, b) => a - b);
  return `${noun}${sorted.length > 1 ? 's' : ''} ${listed(sorted.map(String))}`;
}

export function listed(items: string[]): string {
  const more = items.length - MOST_LISTED;
  const shown = more > 1 ? [...items.slice(0, MOST_LISTED), `${more} more`] : items;
  return [shown.slice(0, -1).join(', '), shown.at(-1)].filter(Boolean).join(' and ');
}
