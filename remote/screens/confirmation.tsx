import { Store, useStore } from '../../browser/store.js';
import { closeDialog, Dialog, openDialog } from '../controls/dialog.js';

interface Answer {
  label: string;
  action: () => unknown;
}

const request = new Store<Partial<Answer> & { question?: string; other?: Answer }>({});

/**
 * Asks before an action that the audience would notice, or that can't be undone. `other` is a
 * second way to say yes.
 */
export function askFirst(question: string, label: string, action: () => unknown, other?: Answer) {
  request.set({ question, label, action, other });
  openDialog('confirmation');
}

function answer(action?: () => unknown): void {
  closeDialog('confirmation');
  action?.();
}

export function Confirmation() {
  const { question, label, action, other } = useStore(request);
  return (
    <Dialog id="confirmation" class="card" role="alertdialog" titleId="confirmation-question">
      <h2 id="confirmation-question">{question}</h2>
      <div class="row even">
        <button onClick={() => answer()}>Cancel</button>
        <button id="confirm" class="primary" onClick={() => answer(action)}>
          {label}
        </button>
      </div>
      {other && (
        <button id="confirm-other" class="primary wide" onClick={() => answer(other.action)}>
          {other.label}
        </button>
      )}
    </Dialog>
  );
}
