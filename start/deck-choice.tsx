/** Lets the speaker decide how the deck is shown, such as which half of each page is the slide. */
import type { DeckChoice } from '../protocol/start.js';
import { chooseForDeck } from './session.js';

/** It starts closed unless it is urgent, since a picture may be of notes, and this screen on the projector. */
export function DeckChoiceCard({ question, isUrgent, options, chosen }: DeckChoice) {
  return (
    <details id="deck-choice" class="card deck-choice" open={isUrgent}>
      <summary>
        <h2>{question}</h2>
      </summary>
      <div class="options">
        {options.map(({ value, label, detail, picture }) => (
          <button key={value} aria-pressed={value === chosen} onClick={() => chooseForDeck(value)}>
            {picture && <img src={picture} alt="" />}
            <span>{label}</span>
            {detail && <span class="quiet">{detail}</span>}
          </button>
        ))}
      </div>
    </details>
  );
}
