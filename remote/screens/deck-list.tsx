/** Lists a programme's decks, and puts one on show. A speaker with one deck never sees it. */
import { useEffect, useState } from 'preact/hooks';
import { Store, useStore } from '../../browser/store.js';
import { OPENING_MS, type DeckListing } from '../../protocol/decks.js';
import { closeAllDialogs, openDialog, Sheet } from '../controls/dialog.js';
import { clearProblem, showProblem } from '../notices.js';
import { api, onSession, useRoom } from '../session.js';

const decks = new Store<DeckListing[]>([]);

/** While the server can't be reached, the last list stays. */
function reloadDecks(): void {
  const headers: Record<string, string> = api.token ? { Authorization: `Bearer ${api.token}` } : {};
  api.json<DeckListing[]>('api/decks', { method: 'GET', headers }).then(
    (list) => decks.set(list),
    () => undefined,
  );
}

onSession('unpaired', () => decks.set([]));

/** The menu's way to the list. */
export function ChangeDeck() {
  const isServed = Boolean(useRoom().welcome?.previewPath);
  // The menu is mounted afresh at each opening, and a deck may have been added since the last.
  useEffect(() => void (isServed && reloadDecks()), [isServed]);
  if (useStore(decks).length < 2) return null;

  function open(): void {
    clearProblem();
    reloadDecks();
    openDialog('decks');
  }

  return (
    <button id="open-decks" class="wide" onClick={open}>
      Change deck
    </button>
  );
}

export function DeckList() {
  return (
    <Sheet id="decks" title="Decks">
      <Decks />
    </Sheet>
  );
}

function Decks() {
  const onShow = useRoom().desk?.deckName;
  const [opening, setOpening] = useState<string>();

  /** This doesn't use `send`, which gives up after a few seconds and makes swipes wait their turn. */
  async function choose(name: string): Promise<void> {
    clearProblem();
    setOpening(name);
    try {
      await api.call('api/commands', { body: { type: 'deck', name }, timeoutMs: OPENING_MS });
      closeAllDialogs();
    } catch (error) {
      showProblem((error as Error).message);
    }
    setOpening((latest) => (latest === name ? undefined : latest));
  }

  return (
    <ul id="deck-list" class="sheet-body deck-list">
      {useStore(decks).map(({ name, title }) => (
        <li key={name}>
          <button
            aria-current={name === onShow}
            ref={name === onShow ? scrollToMiddle : undefined}
            onClick={() => choose(name)}
          >
            <b>{title}</b>
            <span class="aside">
              {name === opening ? 'Opening…' : name === onShow ? `On show · ${name}` : name}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}

const scrollToMiddle = (button: HTMLElement | null) => button?.scrollIntoView({ block: 'center' });
