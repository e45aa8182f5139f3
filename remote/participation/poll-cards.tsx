/** The polls in a slide's notes, as the hall will read them. Only the speaker sees the ticks. */
import { useRef } from 'preact/hooks';
import { RATINGS, type PollDraft, type PollKind } from '../../protocol/participation.js';
import type { NotedPolls } from '../../protocol/poll-notes.js';
import { send, useRoom } from '../session.js';

const KINDS: Record<PollKind, string> = {
  one: 'Poll · choose one',
  several: 'Poll · choose one or more',
  rating: 'Rating',
  words: 'Word cloud',
};

export function PollCards({ polls, faults }: Pick<NotedPolls, 'polls' | 'faults'>) {
  const { poll, state } = useRoom();
  // A slide's polls are offered in turn, so the last one that ran on it is remembered.
  const last = useRef<{ slide?: number; question?: string }>({});
  if (poll?.onStage || last.current.slide !== state?.slide) {
    last.current = { slide: state?.slide, question: poll?.onStage ? poll.question : undefined };
  }
  const following = polls.findIndex(({ question }) => question === last.current.question) + 1;
  const offered = polls[following] ?? (poll ? undefined : polls[0]);

  return (
    <>
      <div id="poll-offer" hidden={!offered && faults.length === 0}>
        {offered && <PollCard poll={offered} isOffered />}
        {faults.map(({ reason }) => (
          <p class="poll-card fault">{reason}</p>
        ))}
      </div>
      {polls.slice(following + 1).map((later) => (
        <PollCard poll={later} />
      ))}
    </>
  );
}

function PollCard({ poll, isOffered }: { poll: PollDraft; isOffered?: boolean }) {
  const { kind = 'one', question, correct } = poll;
  const options = kind === 'rating' ? RATINGS : (poll.options ?? []);
  const isRevealed = useRoom().moderation?.revealed.includes(question);
  return (
    <div class="poll-card">
      {isOffered && (
        <button id="open-poll" class="primary" onClick={() => send({ type: 'poll', ...poll })}>
          {isRevealed ? 'Show results' : 'Open poll'}
        </button>
      )}
      <small>{KINDS[kind]}</small>
      <p id={isOffered ? 'poll-offer-question' : undefined} dir="auto">
        {question}
      </p>
      <ul>
        {options.map((option, at) => (
          <li dir="auto">
            {option}
            {correct?.includes(at) && (
              <span role="img" aria-label="right answer">
                {' ✓'}
              </span>
            )}
          </li>
        ))}
      </ul>
    </div>
  );
}
