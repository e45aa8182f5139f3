import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useStore } from '../../browser/store.js';
import { Icon } from '../controls/icon.js';
import { counted } from '../format.js';
import { listenForSwipes, type Move } from '../input/swipes.js';
import { problem, vibrate } from '../notices.js';
import { tool } from '../pointing/pointing.js';
import { useZoom, zoomOut } from '../pointing/zoom.js';
import { openPollsAndQuestions } from '../screens/polls-and-questions.js';
import { send, useRoom } from '../session.js';
import { Readout } from './readout.js';

function move(type: Move): void {
  void send({ type });
  vibrate(12);
}

/** The lower half of a phone's screen. A swipe may start anywhere on it, buttons included. */
export function Pad() {
  const pad = useRef<HTMLElement>(null);
  const [aimed, aim] = useState<Move>();
  useLayoutEffect(() => {
    if (pad.current) listenForSwipes(pad.current, { aim, move });
  }, []);

  return (
    <section
      id="pad"
      ref={pad}
      class={useStore(problem) ? 'pad troubled' : 'pad'}
      aria-label="Swipe pad"
      data-armed={aimed}
    >
      <Tools />
      <Readout />
      <button id="back" class="step back" data-repeatable onClick={() => move('recede')}>
        <Icon name="back" />
        Back
      </button>
      <button id="next" class="step next" data-repeatable onClick={() => move('advance')}>
        Next
        <Icon name="next" />
      </button>
    </section>
  );
}

function Tools() {
  const { state, moderation } = useRoom();
  const waiting = moderation?.unanswered ?? 0;
  const isBlackedOut = state?.blackout ?? false;
  return (
    <div class="tools">
      <ToolButton name="laser" label="Laser" />
      <ToolButton name="pen" label="Pen" />
      <BoardButton />
      <button id="unzoom" class="lit" hidden={useZoom().scale === 1} onClick={zoomOut}>
        <Icon name="unzoom" />
        Zoom out
      </button>
      <button
        id="hide-link"
        class="lit"
        hidden={!state?.link}
        onClick={() => send({ type: 'link', url: null })}
      >
        <Icon name="qr" />
        Hide QR
      </button>
      <button
        id="open-participation"
        aria-haspopup="dialog"
        onClick={() => openPollsAndQuestions(waiting ? 'questions' : 'polls')}
      >
        <Icon name="poll" />
        Polls & questions{' '}
        <span
          id="question-count"
          class="count"
          hidden={!waiting}
          title={`${counted(waiting, 'question')} waiting`}
        >
          {waiting > 99 ? '99+' : waiting}
        </span>
      </button>
      <button
        id="blackout"
        class="blackout"
        aria-pressed={isBlackedOut}
        // The command says on or off instead of toggling, so that two presenters who press at once
        // don't undo each other.
        onClick={() => send({ type: 'blackout', on: !isBlackedOut })}
      >
        <Icon name="blackout" />
        Blackout
      </button>
    </div>
  );
}

function BoardButton() {
  const { state } = useRoom();
  const isUp = Boolean(state?.board);
  function toggle(): void {
    if (!isUp) tool.set('pen');
    void send({ type: 'board', on: !isUp, slide: state?.slide });
  }
  return (
    <button id="board" aria-pressed={isUp} onClick={toggle}>
      <Icon name="board" />
      Board
    </button>
  );
}

function ToolButton({ name, label }: { name: 'laser' | 'pen'; label: string }) {
  const isChosen = useStore(tool) === name;
  return (
    <button id={name} aria-pressed={isChosen} onClick={() => tool.set(isChosen ? 'none' : name)}>
      <Icon name={name} />
      {label}
    </button>
  );
}
