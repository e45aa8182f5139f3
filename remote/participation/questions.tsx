import type { Question, QuestionAction, Visibility } from '../../protocol/participation.js';
import { Choices } from '../controls/choices.js';
import { closeAllDialogs } from '../controls/dialog.js';
import { SteadyList } from '../controls/steady-list.js';
import { counted, dotted } from '../format.js';
import { askFirst } from '../screens/confirmation.js';
import { send, useRoom } from '../session.js';
import { Setting } from '../setting.js';

const SILENCE = 'Dismiss this author’s questions, and take no more from their browser?';
const VISIBILITY_TITLE = 'Viewers see each other’s questions';
const VISIBILITY_LABELS: Record<Visibility, string> = {
  public: 'At once',
  approved: 'After approval',
  private: 'Never',
};
const visibility = new Setting<Visibility>((chosen) => ({
  type: 'questions',
  on: true,
  visibility: chosen,
}));

/** The audience's questions, and the settings for asking them. */
export function Questions() {
  const { floor, moderation, welcome } = useRoom();
  const { questions = [], unanswered = 0, dismissible = 0 } = moderation ?? {};
  const isOpen = floor?.questions ?? false;
  const unlisted = unanswered - questions.length;
  const rows = new Map(questions.map((one) => [one.id, <QuestionRow question={one} />]));

  async function showJoinCode(): Promise<void> {
    const url = welcome?.joinUrl;
    if (url && (await send({ type: 'link', url }))) closeAllDialogs();
  }

  function dismissNew(): void {
    const question = `Delete ${counted(dismissible, 'question')} that nobody has approved or upvoted?`;
    askFirst(question, 'Delete', () => send({ type: 'dismiss-questions' }));
  }

  return (
    <section>
      <h3>Questions</h3>
      <div class="row even">
        <button id="toggle-floor" onClick={() => send({ type: 'questions', on: !isOpen })}>
          {isOpen ? 'Close the floor' : 'Open the floor'}
        </button>
        <button
          id="toggle-reactions"
          onClick={() => send({ type: 'reactions', on: !floor?.reactions })}
        >
          Turn reactions {floor?.reactions ? 'off' : 'on'}
        </button>
      </div>
      <p id="floor-help" class="aside" hidden={isOpen}>
        With the floor open, viewers can ask, and say that it’s too fast. Nothing reaches the stage
        until you show it.
      </p>
      <div id="floor-settings" hidden={!isOpen}>
        <p id="visibility-title" class="aside" aria-hidden="true">
          {VISIBILITY_TITLE}
        </p>
        <Choices
          id="visibility"
          legend={VISIBILITY_TITLE}
          labels={VISIBILITY_LABELS}
          setting={visibility}
          saved={floor?.visibility}
        />
      </div>
      <SteadyList
        id="question-list"
        class="question-list"
        rows={rows}
        sortButtonId="sort-questions"
      />
      <p id="question-rest" class="aside">
        {isOpen && unanswered === 0 && 'No questions waiting.'}
        {unlisted > 0 && `${unlisted} more will follow as you deal with these.`}
      </p>
      <button
        id="dismiss-questions"
        class="wide danger"
        hidden={unanswered < 2 || dismissible === 0}
        onClick={dismissNew}
      >
        Dismiss all new questions
      </button>
      <button id="show-join" class="wide" onClick={showJoinCode}>
        Show the QR code for joining
      </button>
      <p id="join-link" class="aside address">
        {welcome?.joinUrl}
      </p>
    </section>
  );
}

function QuestionRow({ question }: { question: Question }) {
  const { id, text, votes, approved } = question;
  const { floor } = useRoom();
  const act = (action: QuestionAction) => send({ type: 'question-action', question: id, action });
  const isShown = floor?.shown?.id === id;
  // A question that was asked in private stays private under At once, until it is approved.
  const isHeldBack = floor?.visibility === 'public' && !question.public;
  // Approve keeps its place after it is used, so that the buttons beside it don't move.
  const canApprove = floor?.visibility === 'approved' || isHeldBack;
  const status = isShown
    ? 'on the stage'
    : isHeldBack
      ? 'asked in private'
      : canApprove && approved && 'approved';
  return (
    <>
      <p dir="auto">{text}</p>
      <small>{dotted(counted(votes, 'vote'), status)}</small>
      <div class="actions">
        <button class="primary" onClick={() => act(isShown ? 'hide' : 'show')}>
          {isShown ? 'Hide' : 'Show'}
        </button>
        <button hidden={!canApprove} disabled={approved} onClick={() => act('approve')}>
          Approve
        </button>
        <button onClick={() => act('answered')}>Answered</button>
        <button onClick={() => act('dismiss')}>Dismiss</button>
        <button class="danger" onClick={() => askFirst(SILENCE, 'Silence', () => act('silence'))}>
          Silence
        </button>
      </div>
    </>
  );
}
