/** The programme's decks, and the ways to add one. */
import { useRef } from 'preact/hooks';
import { useStore } from '../browser/store.js';
import { DOCUMENT_EXTENSIONS, MOST_UPLOAD_MEGABYTES } from '../protocol/decks.js';
import type { ProgrammeStatus } from '../protocol/start.js';
import { browse, FolderBrowser } from './folder-browser.js';
import { activity, removeDeck, showDeck, uploadDecks } from './session.js';

export function DecksCard({ decks, onShow, wasStartedEmpty, mayAdd }: ProgrammeStatus) {
  const isSeveral = decks.length > 1;
  if (!isSeveral && !wasStartedEmpty) return null;
  const hasOwn = isSeveral || decks[0]?.isAdded;
  return (
    <section id="decks" class="card decks" aria-labelledby="decks-title">
      <div class="decks-head">
        <div>
          <h2 id="decks-title">{isSeveral ? 'The programme' : 'Your slides'}</h2>
          <p class="quiet" hidden={!mayAdd}>
            {hasOwn ? 'To add a deck, drop' : 'The demo is on show. To present your own, drop'} a
            PDF or PowerPoint file of up to {MOST_UPLOAD_MEGABYTES} MB on this page. For HTML
            slides, or a file that you are still editing, browse this computer.
          </p>
        </div>
        {mayAdd && <AddButtons isPrimary={!hasOwn} />}
      </div>
      <ul id="deck-list" hidden={!hasOwn}>
        {decks.map((deck) => (
          <DeckRow key={deck.name} {...deck} isOnShow={deck.name === onShow} />
        ))}
      </ul>
      <FolderBrowser />
    </section>
  );
}

function AddButtons({ isPrimary }: { isPrimary: boolean }) {
  const input = useRef<HTMLInputElement>(null);

  function takeFiles({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    void uploadDecks([...(currentTarget.files ?? [])]);
    // Otherwise choosing the same file again would not count as a change.
    currentTarget.value = '';
  }

  return (
    <>
      <button
        id="choose-file"
        class={isPrimary ? 'primary' : ''}
        onClick={() => input.current?.click()}
      >
        Choose a file
      </button>
      <button id="browse" onClick={() => browse()}>
        Browse this computer
      </button>
      <input
        ref={input}
        type="file"
        accept={DOCUMENT_EXTENSIONS.map((extension) => `.${extension}`).join()}
        multiple
        hidden
        onChange={takeFiles}
      />
    </>
  );
}

function DeckRow(props: ProgrammeStatus['decks'][number] & { isOnShow: boolean }) {
  const { name, title, isAdded, isOnShow } = props;

  function remove(): void {
    const question = `Take “${name}” off the list? Your own file stays where it is.`;
    if (confirm(question)) void removeDeck(name);
  }

  return (
    <li>
      <button class="deck" aria-current={isOnShow} title={name} onClick={() => showDeck(name)}>
        <b>{title}</b>
        <span class="quiet">{isOnShow ? `On show · ${name}` : name}</span>
      </button>
      {isAdded && (
        <button class="remove" aria-label={`Remove ${name}`} title="Remove" onClick={remove}>
          ×
        </button>
      )}
    </li>
  );
}

/** Says what the speaker is waiting for. It floats, so that no button moves under the pointer. */
export function Activity() {
  return (
    <p id="activity" class="activity" role="status">
      {useStore(activity)}
    </p>
  );
}
