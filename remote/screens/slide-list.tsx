/** The screen for jumping: to a slide from the grid, or by number if the deck can't be listed. */
import { useMemo, useState } from 'preact/hooks';
import { LIMITS } from '../../protocol/limits.js';
import type { Slide } from '../../protocol/messages.js';
import { stepOf } from '../../protocol/steps.js';
import { closeAllDialogs, Sheet } from '../controls/dialog.js';
import { LongList, type Layout } from '../controls/long-list.js';
import { counted } from '../format.js';
import { clamp } from '../numbers.js';
import { usePictures } from '../pictures.js';
import { placeOf } from '../place.js';
import { send, useRoom } from '../session.js';
import { excerptOf, findSlides, searchable } from '../slide-search.js';
import { PrivateLook } from '../slides/private-look.js';
import { SlideTile } from '../slides/slide-tile.js';

/** In pixels, as styles/slides.css lays a tile out: the space beside its picture, and above and below it. */
const TILE = { leastWidth: 200, sides: 12, captionAndTop: 44 };
const SEARCH_HITS: Layout = { columns: 1, rowPx: 68 };

function gridLayout(widthPx: number, ratio = 16 / 9): Layout {
  const columns = Math.max(2, Math.floor(widthPx / TILE.leastWidth));
  const pictureHeight = Math.max(0, widthPx / columns - TILE.sides) / clamp(ratio, 1, 2);
  return { columns, rowPx: Math.round(pictureHeight) + TILE.captionAndTop };
}

function jumpTo(step: number): void {
  closeAllDialogs();
  void send({ type: 'goto', step });
}

export function SlideList() {
  const room = useRoom();
  return (
    <Sheet id="slides" title="Slides">
      {room.outline ? (
        <Search slides={room.outline} current={placeOf(room)?.index ?? 0} />
      ) : (
        <JumpByNumber />
      )}
    </Sheet>
  );
}

function Search({ slides, current }: { slides: Slide[]; current: number }) {
  const [query, setQuery] = useState('');
  const [lookedAt, lookAt] = useState<number>();
  const { pictures } = usePictures();
  const inked = useRoom().desk?.inkedSlides ?? [];
  const isSearching = query !== '';
  // Reading all the notes takes a moment in a long deck, so it waits for the first letter.
  const texts = useMemo(() => (isSearching ? slides.map(searchable) : []), [slides, isSearching]);
  const found = useMemo(
    () => (isSearching ? findSlides(texts, query) : slides.map((_, index) => index)),
    [texts, query],
  );
  const jumpToSlide = (index: number) => jumpTo(stepOf(slides, { index, build: 0 }));

  function tile(index: number) {
    const [slide, text] = [slides[index], texts[index]];
    if (!slide) return null;
    return (
      <SlideTile
        {...{ slide, index, pictures, lookAt }}
        lastStep={stepOf(slides, { index, build: slide.steps - 1 })}
        excerpt={text && excerptOf(text, query)}
        isCurrent={index === current}
        hasInk={inked.includes(index + 1)}
        show={jumpToSlide}
      />
    );
  }

  const isLooking = lookedAt !== undefined && lookedAt < slides.length;
  return (
    <div class="slide-finder">
      <div class={isLooking ? 'covered' : undefined}>
        <JumpForm
          label="Search slides and notes"
          inputMode="search"
          result={found.length ? counted(found.length, 'slide') : 'No slide matches.'}
          onType={setQuery}
          onGo={() => isSearching && found[0] !== undefined && jumpToSlide(found[0])}
        />
        <LongList
          key={query}
          id="slide-list"
          scrollerId="slide-scroller"
          class={isSearching ? 'search-hits' : 'slide-grid'}
          items={found}
          startAt={isSearching ? 0 : current}
          layoutFor={(width) => (isSearching ? SEARCH_HITS : gridLayout(width, pictures?.ratio))}
          cell={tile}
        />
      </div>
      {isLooking && (
        <PrivateLook slides={slides} index={lookedAt} lookAt={lookAt} show={jumpToSlide} />
      )}
    </div>
  );
}

function JumpByNumber() {
  const [step, setStep] = useState(0);
  const [result, setResult] = useState('This deck’s slides can’t be listed. Jump by number.');

  function go(): void {
    if (Number.isInteger(step) && step >= 1 && step <= LIMITS.step) jumpTo(step);
    else setResult(`Give a whole number from 1 to ${LIMITS.step.toLocaleString('en')}.`);
  }

  return (
    <JumpForm
      label="Slide number"
      inputMode="numeric"
      result={result}
      onType={(text) => setStep(Number(text))}
      onGo={go}
    />
  );
}

interface JumpFormProps {
  label: string;
  inputMode: 'search' | 'numeric';
  result: string;
  onType: (text: string) => void;
  onGo: () => void;
}

function JumpForm({ label, inputMode, result, onType, onGo }: JumpFormProps) {
  function submit(event: Event): void {
    event.preventDefault();
    onGo();
  }

  return (
    <>
      <form id="jump" class="row search" onSubmit={submit}>
        <input
          id="search"
          type="search"
          dir="auto"
          autofocus
          autocomplete="off"
          enterkeyhint="go"
          inputMode={inputMode}
          placeholder={label}
          aria-label={label}
          onInput={({ currentTarget }) => onType(currentTarget.value.trim())}
        />
        <button data-repeatable>Go</button>
      </form>
      <p id="search-result" class="aside" role="status">
        {result}
      </p>
    </>
  );
}
