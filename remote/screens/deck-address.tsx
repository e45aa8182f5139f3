/** Asks where a deck is hosted, when this server doesn't serve it. The room keeps the address. */
import { useState } from 'preact/hooks';
import {
  closeAllDialogs,
  closeDialog,
  Dialog,
  openDialog,
  ProblemNotice,
} from '../controls/dialog.js';
import { clearProblem, showProblem } from '../notices.js';
import { room, send } from '../session.js';

/** Undefined unless it is a web page's address. People often leave the scheme out. */
function webAddress(typed: string): string | undefined {
  const hasScheme = /^[a-z][a-z\d+.-]*:(?!\d)/i.test(typed);
  try {
    const url = new URL(hasScheme ? typed : `https://${typed}`);
    return /^https?:$/.test(url.protocol) && !url.host.includes('%') ? url.href : undefined;
  } catch {
    return undefined;
  }
}

export function askForDeckAddress(): void {
  clearProblem();
  openDialog('address');
}

export function DeckAddress() {
  return (
    <Dialog id="address" class="card">
      <h2 id="address-title">Deck address</h2>
      <AddressForm />
    </Dialog>
  );
}

function AddressForm() {
  // Viewers can change the suggestion, so it is read only once, when the dialog opens.
  const [{ desk, audience }] = useState(room.value);
  const suggested = desk?.deckUrl ? null : audience?.suggestedDeckUrl;
  const [typed, setTyped] = useState(desk?.deckUrl ?? suggested ?? '');

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    const url = typed.trim() ? webAddress(typed.trim()) : null;
    if (url === undefined) showProblem('Give an address that starts with https:// or http://.');
    else if (await send({ type: 'deck-url', url })) closeAllDialogs();
  }

  return (
    <>
      <p id="address-help">
        {suggested
          ? 'Viewers have this page open. Check that it is your deck before you use it.'
          : 'Where is your deck hosted? The remote loads it for previews and notes.'}
      </p>
      <ProblemNotice />
      <form id="address-form" noValidate onSubmit={submit}>
        <input
          id="address-input"
          type="url"
          aria-label="Address of the deck"
          placeholder="https://example.org/talk/"
          autocapitalize="off"
          autocomplete="off"
          value={typed}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
        />
        <div class="row even">
          <button type="button" onClick={() => closeDialog('address')}>
            Cancel
          </button>
          <button class="primary">Use this address</button>
        </div>
      </form>
    </>
  );
}
