import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { directionOf, safeNotes } from '../notes-html.js';
import { clamp } from '../numbers.js';
import { PollCards } from '../participation/poll-cards.js';
import { slidePolls } from '../participation/slide-polls.js';
import { placeOf } from '../place.js';
import { useRoom } from '../session.js';
import { recall, remember } from '../storage.js';

const SIZE_KEY = 'deckhand-notes-size';
const SIZE_PX = { smallest: 14, largest: 44, step: 3 };

export function Notes() {
  const place = placeOf(useRoom());
  const { polls, faults, notes: html } = slidePolls(place);
  const panel = useRef<HTMLElement>(null);
  const text = useRef<HTMLDivElement>(null);
  /** Zero until the speaker has chosen a size. Until then the styles choose one for the screen. */
  const [size, setSize] = useState(() => Number(recall(SIZE_KEY)) || 0);

  // Builds and reconnections leave the notes scrolled where they were.
  useLayoutEffect(() => panel.current?.scrollTo(0, 0), [place?.index]);
  useLayoutEffect(() => {
    if (!text.current) return;
    text.current.replaceChildren(safeNotes(html));
    text.current.dir = directionOf(text.current);
  }, [html]);

  function resize(byPx: number): void {
    if (!text.current) return;
    const shownPx = parseFloat(getComputedStyle(text.current).fontSize);
    const chosenPx = clamp(shownPx + byPx, SIZE_PX.smallest, SIZE_PX.largest);
    setSize(chosenPx);
    remember(SIZE_KEY, String(chosenPx));
  }

  return (
    <section id="notes-panel" ref={panel} class="notes" aria-label="Notes" tabIndex={0}>
      <PollCards polls={polls} faults={faults} />
      <div class="type-size">
        <button
          id="notes-smaller"
          aria-label="Smaller notes"
          data-repeatable
          onClick={() => resize(-SIZE_PX.step)}
        >
          A
        </button>
        <button
          id="notes-larger"
          aria-label="Larger notes"
          data-repeatable
          onClick={() => resize(SIZE_PX.step)}
        >
          A
        </button>
      </div>
      <div
        id="notes"
        ref={text}
        style={{ fontSize: size ? `${size}px` : undefined }}
        data-placeholder={place ? 'No notes on this slide' : 'No notes'}
      />
    </section>
  );
}
