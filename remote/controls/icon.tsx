/** Each is a path in a box of 24 by 24, which the styles stroke. */
const PATHS = {
  back: 'm15 5-7 7 7 7',
  next: 'm9 5 7 7-7 7',
  list: 'M9 6h11M9 12h11M9 18h11M4 6h1M4 12h1M4 18h1',
  menu: 'M4.5 11.5h1v1h-1zM11.5 11.5h1v1h-1zM18.5 11.5h1v1h-1z',
  close: 'm6 6 12 12M18 6 6 18',
  play: 'M8 5v14l11-7z',
  pause: 'M8 5v14M16 5v14',
  laser: 'M4 12a8 8 0 1 0 16 0 8 8 0 1 0-16 0M11 12a1 1 0 1 0 2 0 1 1 0 1 0-2 0',
  pen: 'm4 20 1-5L16 4l4 4L9 19zM13.5 6.5l4 4',
  board: 'M3 4h18v12H3zM8 21l2-5M16 21l-2-5',
  highlighter: 'm8 12 8-8 4 4-8 8zM8 12l-3 5h6l1-1M4 21h16',
  eraser: 'm4 15 10-10 6 6-9 9H9zM9 10l6 6M11 20h9',
  'undo-ink': 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3',
  'redo-ink': 'm15 5 5 5-5 5M20 10H9a5 5 0 0 0 0 10h3',
  'clear-ink': 'M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13',
  finger: 'M9 14V5a2 2 0 0 1 4 0v6l6 2-1 8H9l-4-6 2-2z',
  'show-notes': 'M5 3h14v18H5zM9 8h6M9 12h6M9 16h3',
  plus: 'M12 5v14M5 12h14',
  blackout: 'M5 5h14a2 2 0 0 1 2 2v10a2 2 0 0 1-2 2H5a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2M4 18 20 6',
  unzoom: 'M4 11a7 7 0 1 0 14 0 7 7 0 1 0-14 0M16 16l5 5M8 11h6',
  poll: 'M3 4h18v13H10l-4 4v-4H3zM8 13v-2M12 13V8M16 13v-3',
  eye: 'M2 12c5-9 15-9 20 0-5 9-15 9-20 0M9 12a3 3 0 1 0 6 0 3 3 0 1 0-6 0',
  return: 'M9 5 4 10l5 5M4 10h11a5 5 0 0 1 0 10h-3',
  qr: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h2v2M20 14v6h-5',
};

export function Icon({ name, id }: { name: keyof typeof PATHS; id?: string }) {
  return (
    <svg id={id} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
