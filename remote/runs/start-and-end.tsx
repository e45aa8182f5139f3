/** The controls for a talk's start and end: in the menu, above the notes, and as a question. */
import { useEffect } from 'preact/hooks';
import type { Command } from '../../protocol/messages.js';
import { LEFT_AFTER_MS } from '../../protocol/runs.js';
import { closeAllDialogs, closeDialog, Dialog, openDialog } from '../controls/dialog.js';
import { dayAndTime } from '../format.js';
import { askFirst } from '../screens/confirmation.js';
import { api, send, useRoom } from '../session.js';
import { statusText, useHandoutStatus } from './handout.js';

const AFRESH =
  'Start at the first slide, with no ink, polls or time? This run is put aside, with its handout and results.';

const act = (command: Command) => () => {
  closeAllDialogs();
  void send(command);
};

export function TalkActions() {
  const hasHandout = Boolean(useRoom().welcome?.previewPath);
  const share = { label: 'End and share the handout', action: act({ type: 'end', share: true }) };
  const askToEnd = () =>
    askFirst(
      'End the talk on every screen?',
      'End talk',
      act({ type: 'end' }),
      hasHandout ? share : undefined,
    );
  return (
    <>
      <div class="row even">
        <button
          id="start-afresh"
          onClick={() => askFirst(AFRESH, 'Start afresh', act({ type: 'start-afresh' }))}
        >
          Start afresh
        </button>
        <button id="end-talk" onClick={askToEnd}>
          End talk
        </button>
      </div>
      <button id="open-runs" class="wide" aria-haspopup="dialog" onClick={() => openDialog('runs')}>
        Handout and times
      </button>
    </>
  );
}

export function EndedStrip() {
  const { state, desk } = useRoom();
  const isShared = state?.ended?.handout;
  const status = useHandoutStatus(isShared ? desk?.runs.current.id : undefined);
  if (!state?.ended) return null;
  return (
    <div id="ended" class="strip ended-strip">
      <p>
        <b>The talk is over</b>
        <small>{isShared ? statusText(status) : 'Any move takes that back'}</small>
      </p>
      <button class="primary" aria-haspopup="dialog" onClick={() => openDialog('runs')}>
        Times
      </button>
    </div>
  );
}

/** Asks when this remote comes to a talk that was left hours ago, and never in the middle of one. */
export function ContinueQuestion() {
  const { state, desk, welcome } = useRoom();
  const { id, activeAt } = desk?.runs.current ?? {};
  const hasProgress =
    state && (state.furthest > 1 || state.ended || Boolean(desk?.timer.elapsedMs));
  // Only a move takes the closing card off the stage.
  const resume: Command = state?.ended ? { type: 'goto', step: state.step } : { type: 'continue' };

  useEffect(() => {
    const isLeft = activeAt && api.serverNow() - activeAt > LEFT_AFTER_MS;
    (isLeft && hasProgress ? openDialog : closeDialog)('continue');
  }, [id, activeAt, welcome, hasProgress]);

  return (
    <Dialog id="continue" class="card" role="alertdialog">
      <h2 id="continue-title">Continue at slide {state?.slide}, or start afresh?</h2>
      <p>
        This deck was last used on {activeAt && dayAndTime(activeAt)}. A fresh start puts that run
        aside, with its handout and results.
      </p>
      <div class="row even">
        <button onClick={act(resume)}>Continue</button>
        <button class="primary" onClick={act({ type: 'start-afresh' })}>
          Start afresh
        </button>
      </div>
    </Dialog>
  );
}
