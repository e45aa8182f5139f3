import type { Poll } from '../../protocol/participation.js';
import { dotted } from '../format.js';
import { openPollsAndQuestions } from '../screens/polls-and-questions.js';
import { useRoom } from '../session.js';
import { actOnPoll, answeredText } from './running-poll.js';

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

/** The poll that is running, above the notes, with a button for what usually comes next. */
export function PollStrip() {
  const room = useRoom();
  const { poll } = room;
  const [label, act] = poll ? nextAction(poll) : [];
  return (
    <div id="poll-live" class="strip poll-strip" hidden={!poll}>
      <button id="poll-summary" aria-haspopup="dialog" onClick={openSheet}>
        <b id="poll-answered">{poll && answeredText(room, poll)}</b>{' '}
        <small id="poll-counts">{poll && countsText(poll)}</small>
      </button>
      <button id="poll-next" class="primary" onClick={act}>
        {label}
      </button>
    </div>
  );
}
