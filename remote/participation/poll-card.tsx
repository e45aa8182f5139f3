import { RATINGS, type PollDraft, type PollKind } from '../../protocol/participation.js';

const KINDS: Record<PollKind, string> = {
  one: 'Poll · choose one',
  several: 'Poll · choose one or more',
  rating: 'Rating',
  words: 'Word cloud',
};

/** A poll from the notes as the hall will read it. Only the speaker sees the tick on a right answer. */
export function PollCard({ poll }: { poll: PollDraft }) {
  const { kind = 'one', question, correct } = poll;
  const options = kind === 'rating' ? RATINGS : (poll.options ?? []);
  return (
    <div class="poll-card">
      <small>{KINDS[kind]}</small>
      <p dir="auto">{question}</p>
      <ul>
        {options.map((option, at) => (
          <li dir="auto">
            {option}
            {correct?.includes(at) && (
              <span role="img" aria-label="right answer">
                {' '}
                ✓
              </span>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
