/** One slide, large and with its notes, on this remote alone. */
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Slide } from '../../protocol/messages.js';
import { stepOf } from '../../protocol/steps.js';
import { Icon } from '../controls/icon.js';
import { directionOf, safeNotes } from '../notes-html.js';
import { titleOf } from '../place.js';
import { DeckFrame, FRAME_BOX } from '../preview/deck-frame.js';
import { isMixedContent } from '../preview/no-preview.js';
import { usePicturePreview } from '../preview/picture-preview.js';
import { deckAddress } from '../preview/previews.js';
import { useRoom } from '../session.js';

interface PrivateLookProps {
  slides: Slide[];
  index: number;
  /** Shows another slide privately. Passing undefined closes the view. */
  lookAt: (index: number | undefined) => void;
  show: (index: number) => void;
}

export function PrivateLook({ slides, index, lookAt, show }: PrivateLookProps) {
  const slide = slides[index] ?? { title: '', steps: 1 };
  const step = stepOf(slides, { index, build: slide.steps - 1 });
  const { picture, needsDeck } = usePicturePreview(step);
  const deck = deckAddress(useRoom());
  const screen = useRef<HTMLDivElement>(null);
  const heading = useRef<HTMLHeadingElement>(null);
  const notes = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);

  useLayoutEffect(() => {
    heading.current?.focus();
    const observer = new ResizeObserver(([entry]) => entry && setWidth(entry.contentRect.width));
    if (screen.current) observer.observe(screen.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (!notes.current) return;
    notes.current.replaceChildren(safeNotes(slide.notes ?? ''));
    notes.current.dir = directionOf(notes.current);
  }, [slide.notes]);

  const pageButton = (label: string, icon: 'back' | 'next', to: number) => (
    <button
      class="icon"
      aria-label={label}
      data-repeatable
      disabled={!slides[to]}
      onClick={() => lookAt(to)}
    >
      <Icon name={icon} />
    </button>
  );

  return (
    <section id="private-look" class="private-look" aria-labelledby="look-title">
      <div class="row">
        {pageButton('Look at the slide before', 'back', index - 1)}
        <div class="look-head">
          <h3 id="look-title" ref={heading} tabIndex={-1} aria-live="polite">
            {index + 1} · <bdi>{titleOf(slide, index)}</bdi>
          </h3>
          <p>Only you see this</p>
        </div>
        {pageButton('Look at the slide after', 'next', index + 1)}
      </div>
      <div class="look-body" tabIndex={0}>
        <div ref={screen} class="screen">
          {needsDeck && deck && !isMixedContent(deck) && (
            <div class="layer">
              <DeckFrame
                name="private"
                url={deck.href}
                step={step}
                transform={`scale(${width / FRAME_BOX.width})`}
              />
            </div>
          )}
          {picture}
        </div>
        <div ref={notes} class="look-notes" />
      </div>
      <div class="row even">
        <button onClick={() => lookAt(undefined)}>All slides</button>
        <button class="primary" onClick={() => show(index)}>
          Show to everyone
        </button>
      </div>
    </section>
  );
}
