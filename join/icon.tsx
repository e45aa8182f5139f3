/** Each is a path in a box of 24 by 24, which the styles stroke. */
const PATHS = {
  back: 'm15 5-7 7 7 7',
  next: 'm9 5 7 7-7 7',
  minus: 'M6 12h12',
  plus: 'M6 12h12M12 6v12',
  speaker: 'M8 8a4 4 0 1 0 8 0 4 4 0 1 0-8 0M4.5 21a7.5 6 0 0 1 15 0',
  deck: 'M3 4h18M5 4v11h14V4M12 15v3M8 21l4-3 4 3',
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
