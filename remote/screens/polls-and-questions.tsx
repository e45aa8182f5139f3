import { Store, useStore } from '../../browser/store.js';
import { openDialog, Sheet } from '../controls/dialog.js';
import { Questions } from '../participation/questions.js';
import { QuickPoll } from '../participation/quick-poll.js';
import { Results } from '../participation/results.js';
import { RunningPoll } from '../participation/running-poll.js';
import { useRoom } from '../session.js';

type Part = 'polls' | 'questions';

/** The part at the top. It is chosen on opening, so that nothing moves while the sheet is open. */
const firstPart = new Store<Part>('polls');

export function openPollsAndQuestions(first: Part): void {
  firstPart.set(first);
  openDialog('participation');
}

export function PollsAndQuestions() {
  const { poll } = useRoom();
  const first = useStore(firstPart);
  return (
    <Sheet id="participation" title="Polls and questions">
      <div id="participation-body" class="sheet-body">
        {first === 'questions' && <Questions />}
        {poll && <RunningPoll poll={poll} />}
        <QuickPoll />
        {first === 'polls' && <Questions />}
        <Results />
      </div>
    </Sheet>
  );
}
