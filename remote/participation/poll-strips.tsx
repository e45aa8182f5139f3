/** The strips above the notes: the poll that is running, and the slide's own poll. */
import { useRef } from 'preact/hooks';
import type { Poll } from '../../protocol/participation.js';
import { dotted } from '../format.js';
import { placeOf } from '../place.js';
import { openPollsAndQuestions } from '../screens/polls-and-questions.js';
import { send, useRoom } from '../session.js';
import { actOnPoll, answeredText } from './running-poll.js';
import { slidePolls } from './slide-polls.js';

const openSheet = () => openPollsAndQuestions('polls');

function countsText({ kind, options, counts, mean, question }: Poll): string {
  if (mean !== null) return `Mean ${mean.toFixed(1)}`;
  if (kind === 'rating' || options.length === 0) return question;
  const ranked = options.map((option, at) => ({ option, count: counts?.[at] ?? 0 }));
  ranked.sort((a, b) => b.count - a.count);
  return dotted(...ranked.map(({ option, count }) => `${option}: ${count}`));
}

function nextAction(poll: Poll): [label: string, act: () => unknown] {
  if (poll.phase === 'revealed') return ['End poll', () => actOnPoll(poll, 'end')];
  // The speaker sees a word cloud's words before the hall does.
  if (poll.kind === 'words') return ['See words', openSheet];
  return ['Reveal', () => actOnPoll(poll, 'reveal')];
}

export function PollStrips() {
  const room = useRoom();
  const { poll } = room;
  const [label, act] = poll ? nextAction(poll) : [];
  return (
    <>
      <div id="poll-live" class="strip poll-strip" hidden={!poll}>
        <button id="poll-summary" aria-haspopup="dialog" onClick={openSheet}>
          <b id="poll-answered">{poll && answeredText(room, poll)}</b>{' '}
          <small id="poll-counts">{poll && countsText(poll)}</small>
        </button>
        <button id="poll-next" class="primary" onClick={act}>
          {label}
        </button>
      </div>
      <PollOffer />
    </>
  );
}

function PollOffer() {
  const room = useRoom();
  const { poll, state, moderation } = room;
  const { polls, faults } = slidePolls(placeOf(room));

  // A slide's polls are offered in turn, so the last one that ran on it is remembered.
  const last = useRef<{ slide?: number; question?: string }>({});
  if (poll?.onStage || last.current.slide !== state?.slide) {
    last.current = { slide: state?.slide, question: poll?.onStage ? poll.question : undefined };
  }
  const following =
    polls[polls.findIndex(({ question }) => question === last.current.question) + 1];
  const offered = following ?? (poll ? undefined : polls[0]);
  const isRevealed = offered && moderation?.revealed.includes(offered.question);

  return (
    <div id="poll-offer" class="strip poll-strip" hidden={!offered && faults.length === 0}>
      <p id="poll-offer-question" dir="auto">
        {offered?.question ?? faults[0]?.reason}
      </p>
      <button
        id="open-poll"
        class="primary"
        hidden={!offered}
        onClick={() => offered && send({ type: 'poll', ...offered })}
      >
        {isRevealed ? 'Show results' : 'Open poll'}
      </button>
    </div>
  );
}
