import { useStore } from '../browser/store.js';
import type { State } from '../protocol/messages.js';
import type { PictureIndex } from '../protocol/pictures.js';
import { Icon } from './icon.js';
import { offered } from './panels.js';
import { inRoom, pictures, room } from './session.js';

function offerFor(index: PictureIndex, state: State) {
  if ('folder' in index) {
    return { address: './', reason: 'The speaker has opened another page of the deck.' };
  }
  const isComing = index.status === 'waiting' && !state.page;
  return {
    address: index.deckUrl,
    reason: isComing
      ? 'The slides will appear here shortly. Until then, you can follow in the deck itself.'
      : 'Open the deck to follow the slides.',
  };
}

/** Stands in for the slide while there are no pictures, and leads to the deck itself. */
export function DeckOffer() {
  const index = useStore(pictures);
  const { state } = useStore(room);
  const { poll, floor } = useStore(offered);
  if (!state || !index) return null;
  const { address, reason } = offerFor(index, state);
  const isIdle = !poll && !floor && !state.ended;
  return (
    <>
      <section id="idle" class="welcome" hidden={!isIdle}>
        <Icon name="deck" />
        <h2>You’re in</h2>
        <p>Keep this page open. Polls and questions appear here when the speaker opens them.</p>
      </section>
      {address !== null && (
        <div class="offer">
          <p>{reason}</p>
          <a id="full-deck" class="button primary" href={inRoom(address)}>
            Full deck
          </a>
        </div>
      )}
    </>
  );
}
