import { useStore } from '../browser/store.js';
import { HANDOUT_PATH } from '../protocol/runs.js';
import { inRoom, room } from './session.js';

/** The card that is shown from the end of the talk until the next move. */
export function ClosingCard() {
  const { state, connection } = useStore(room);
  const isOffered = state?.ended?.handout && connection === 'connected';
  return (
    <div role="status">
      {state?.ended && (
        <div id="closing" class="offer">
          <p>
            <b>The talk is over.</b> Thank you for coming.
          </p>
          {isOffered && (
            <a id="handout" class="button primary" href={inRoom(HANDOUT_PATH)} target="_blank">
              Get the handout
            </a>
          )}
        </div>
      )}
    </div>
  );
}
