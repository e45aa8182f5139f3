import { useState } from 'preact/hooks';
import { randomId } from '../../browser/random.js';
import { PARTICIPATION_LIMITS, type PollDraft } from '../../protocol/participation.js';
import { closeAllDialogs } from '../controls/dialog.js';
import { send } from '../session.js';

const QUICK_POLLS: { id: string; label: string; draft: PollDraft }[] = [
  {
    id: 'quick-yes-no',
    label: 'Yes or no',
    draft: { question: 'Yes or no?', options: ['Yes', 'No'] },
  },
  {
    id: 'quick-letters',
    label: 'A to D',
    draft: { question: 'A, B, C or D?', options: [...'ABCD'] },
  },
  {
    id: 'quick-rating',
    label: '1 to 5',
    draft: { question: 'How would you rate it?', kind: 'rating' },
  },
  { id: 'quick-words', label: 'Words', draft: { question: 'In a word?', kind: 'words' } },
];

/** A poll that the speaker hadn't planned. */
export function QuickPoll() {
  const [typed, setTyped] = useState('');
  // The key lasts until the sheet is opened again, so a second try after a lost reply is the same poll.
  const [key] = useState(randomId);

  async function open(draft: PollDraft): Promise<void> {
    const question = typed.trim() || draft.question;
    if (await send({ type: 'poll', ...draft, question, key })) closeAllDialogs();
  }

  return (
    <section>
      <h3>Quick poll</h3>
      <input
        id="quick-question"
        dir="auto"
        maxLength={PARTICIPATION_LIMITS.questionLength}
        autocomplete="off"
        aria-label="The poll’s question"
        placeholder="Type a question, or just say it aloud"
        onInput={({ currentTarget }) => setTyped(currentTarget.value)}
      />
      <div class="row even">
        {QUICK_POLLS.map(({ id, label, draft }) => (
          <button key={id} id={id} onClick={() => open(draft)}>
            {label}
          </button>
        ))}
      </div>
    </section>
  );
}
