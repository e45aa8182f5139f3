/** The screen for jumping: to a slide from the list, or by number if the deck can't be listed. */
import { useMemo, useState } from 'preact/hooks';
import { LIMITS } from '../../protocol/limits.js';
import type { Slide } from '../../protocol/messages.js';
import { stepOf } from '../../protocol/steps.js';
import { closeAllDialogs, Sheet } from '../controls/dialog.js';
import { LongList } from '../controls/long-list.js';
import { counted } from '../format.js';
import { placeOf, titleOf } from '../place.js';
import { send, useRoom } from '../session.js';
import { excerptOf, findSlides, searchable } from '../slide-search.js';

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
  const isSearching = query !== '';
  // Reading all the notes takes a moment in a long deck, so it waits for the first letter.
  const texts = useMemo(() => (isSearching ? slides.map(searchable) : []), [slides, isSearching]);
  const found = useMemo(
    () => (isSearching ? findSlides(texts, query) : slides.map((_, index) => index)),
    [texts, query],
  );
  const jumpToSlide = (index: number) => jumpTo(stepOf(slides, { index, build: 0 }));

  function row(index: number) {
    const [slide, text] = [slides[index], texts[index]];
    if (!slide) return null;
    const title = titleOf(slide, index);
    const excerpt = text && excerptOf(text, query);
    return (
      <button
        aria-label={`${index + 1} ${title}`}
        aria-describedby={excerpt && `excerpt-${index}`}
        aria-current={index === current || undefined}
        onClick={() => jumpToSlide(index)}
      >
        <small>{index + 1} </small>
        <span dir="auto">{title}</span>
        {excerpt && (
          <span id={`excerpt-${index}`} class="excerpt" dir="auto">
            {excerpt.before}
            <mark>{excerpt.match}</mark>
            {excerpt.after}
          </span>
        )}
      </button>
    );
  }

  return (
    <>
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
        items={found}
        startAt={isSearching ? 0 : current}
        row={row}
      />
    </>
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
