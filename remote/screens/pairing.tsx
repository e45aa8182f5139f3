import { pairFromAddress, type PairingNotice } from '../pairing.js';
import { api } from '../session.js';

/** Says why this phone can't move the slides, and how to pair it. */
export function PairingScreen({ notice }: { notice: PairingNotice | null }) {
  return (
    <main id="gate" class="gate" hidden={!notice}>
      <img src={`${api.server}_deckhand/icons/icon.svg`} alt="" width="72" height="72" />
      <div role="alert">
        <h1 id="gate-title">{notice?.title}</h1>
        <p id="gate-reason">{notice?.reason}</p>
      </div>
      <button
        id="gate-retry"
        class="primary"
        hidden={notice?.offer !== 'retry'}
        onClick={pairFromAddress}
      >
        Try again
      </button>
      <div id="gate-help" hidden={notice?.offer !== 'help'}>
        <h2>To pair, scan a fresh QR code</h2>
        <ul>
          <li>
            Press <kbd>r</kbd> in the terminal where Deckhand runs.
          </li>
          <li>Or ask a co-presenter to invite you from the menu of their remote.</li>
          <li>
            Or run <kbd>deckhand invite</kbd> with the server’s key.
          </li>
        </ul>
      </div>
    </main>
  );
}
