import type { Poll, PollAction } from '../../protocol/participation.js';
import { SteadyList } from '../controls/steady-list.js';
import { dotted } from '../format.js';
import { askFirst } from '../screens/confirmation.js';
import { send, useRoom, type Room } from '../session.js';

const ASK_AGAIN = 'Delete this poll’s answers, and ask it again?';

export const actOnPoll = ({ id }: Poll, action: PollAction) =>
  send({ type: 'poll-action', action, poll: id });

export function answeredText({ audience, moderation }: Room, { answered }: Poll): string {
  const people = (audience?.viewers ?? 0) - (moderation?.extraTabs ?? 0);
  // People may have answered and then left, so there can be more answers than viewers.
  return `${answered} of ${Math.max(answered ?? 0, people)} answered`;
}

/** The counts of the poll that is running, and the buttons that act on it. */
export function RunningPoll({ poll }: { poll: Poll }) {
  const { id, kind, question, options, phase, onStage, mean } = poll;
  const act = (action: PollAction) => actOnPoll(poll, action);
  const rows = options.map(
    (option, at) =>
      [kind === 'words' ? option : String(at), <Count poll={poll} at={at} />] as const,
  );
  return (
    <section id="running-poll">
      <h3>This poll</h3>
      <h4 id="poll-question" dir="auto">
        {question}
      </h4>
      <p id="poll-status" class="aside">
        {dotted(
          answeredText(useRoom(), poll),
          mean !== null && `mean ${mean.toFixed(1)}`,
          phase !== 'open' && phase,
        )}
      </p>
      <div class="row even">
        <button
          id="reveal-poll"
          class="primary"
          disabled={phase === 'revealed'}
          onClick={() => act('reveal')}
        >
          Reveal
        </button>
        <button id="close-poll" onClick={() => act(phase === 'open' ? 'close' : 'reopen')}>
          {phase === 'open' ? 'Stop' : 'Reopen'}
        </button>
        <button
          id="reset-poll"
          onClick={() => askFirst(ASK_AGAIN, 'Ask again', () => act('reset'))}
        >
          Ask again
        </button>
        <button id="end-poll" onClick={() => act('end')}>
          End poll
        </button>
      </div>
      <button id="show-poll" class="wide" onClick={() => act(onStage ? 'hide' : 'show')}>
        {onStage ? 'Take it off the stage' : 'Show it on the stage'}
      </button>
      <SteadyList key={id} id="poll-options" class="poll-options" rows={new Map(rows)} />
    </section>
  );
}

function Count({ poll: { kind, options, counts, correct }, at }: { poll: Poll; at: number }) {
  const [option = '', count = 0] = [options[at], counts?.[at]];
  const share = count / Math.max(1, ...(counts ?? []));
  return (
    <div style={{ '--share': `${100 * share}%` }}>
      <span>
        <bdi>{option}</bdi> {correct?.includes(at) && <small>✓ Right</small>}
      </span>
      <b>{count}</b>
      {kind === 'words' && (
        <button
          aria-label={`Strike ${option}`}
          onClick={() => send({ type: 'strike-word', word: option })}
        >
          Strike
        </button>
      )}
    </div>
  );
}
