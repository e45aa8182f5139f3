/** The timer lives on the server, so it survives a reload and co-presenters share it. */
import { useEffect, useRef, useState } from 'preact/hooks';
import { useRedrawEvery, useStore } from '../../browser/store.js';
import type { Timer } from '../../protocol/messages.js';
import type { Runs } from '../../protocol/runs.js';
import { closeDialog } from '../controls/dialog.js';
import { Icon } from '../controls/icon.js';
import { clock } from '../format.js';
import { announcement, vibrate } from '../notices.js';
import { askFirst } from '../screens/confirmation.js';
import { api, send, useRoom } from '../session.js';
import { Setting } from '../setting.js';

const MINUTE_MS = 60_000;
const TICK_MS = 250;
/** The warning comes when this share of the target is left, but at most this long before the end. */
const WARNING = { share: 0.2, longestMs: 5 * MINUTE_MS };
const STOPPED: Timer = { elapsedMs: 0, runningSince: null, targetMs: null };

/** In milliseconds. Zero stands for no target. */
const target = new Setting<number>((ms) => ({ type: 'timer-target', targetMs: ms || null }));

function paceOf(elapsedMs: number, targetMs: number | null): 'fine' | 'ending' | 'over' {
  if (!targetMs) return 'fine';
  if (elapsedMs >= targetMs) return 'over';
  const noticeMs = Math.min(targetMs * WARNING.share, WARNING.longestMs);
  return targetMs - elapsedMs <= noticeMs ? 'ending' : 'fine';
}

function timeLeftText(elapsedMs: number, targetMs: number | null): string {
  if (!targetMs) return '';
  const seconds = (targetMs - elapsedMs) / 1000;
  return seconds > 0 ? `${clock(Math.ceil(seconds))} left` : `${clock(-seconds)} over`;
}

/** Says nothing while the timer is within a minute of the time that the plan has for this slide. */
function planText(elapsedMs: number, plan: Runs['plan'] | undefined): string {
  if (!plan) return '';
  const behind = Math.floor((elapsedMs - plan.toMs) / MINUTE_MS);
  const ahead = Math.floor((plan.fromMs - elapsedMs) / MINUTE_MS);
  if (behind > 0) return `${behind} min behind`;
  return ahead > 0 ? `${ahead} min ahead` : '';
}

export function TimerButton() {
  useRedrawEvery(TICK_MS);
  const { desk } = useRoom();
  const { elapsedMs: beforeMs, runningSince, targetMs } = desk?.timer ?? STOPPED;
  const isRunning = runningSince !== null;
  const elapsedMs = beforeMs + (isRunning ? api.serverNow() - runningSince : 0);
  const timeLeft = timeLeftText(elapsedMs, targetMs);
  const pace = paceOf(elapsedMs, targetMs);
  const action = isRunning ? 'pause' : 'start';

  useEffect(() => {
    if (!isRunning || pace === 'fine') return;
    announcement.set(pace === 'over' ? 'Time is up' : timeLeft);
    vibrate(200);
  }, [pace]);

  return (
    <button
      id="timer"
      class={isRunning ? 'timer running' : 'timer'}
      data-pace={pace}
      onClick={() => send({ type: 'timer', action })}
    >
      <Icon id="timer-icon" name={isRunning ? 'pause' : 'play'} />
      <span id="timer-action" class="unseen">
        {isRunning ? 'Pause timer' : 'Start timer'}
      </span>
      <span>
        <span id="elapsed">{clock(elapsedMs / 1000)}</span> <small id="time-left">{timeLeft}</small>
        <small id="plan-status">{isRunning && planText(elapsedMs, desk?.runs.plan)}</small>
      </span>
    </button>
  );
}

/** The menu's part for the timer. */
export function TimerSettings() {
  const savedMs = useRoom().desk?.timer.targetMs;
  const targetMs = useStore(target) ?? savedMs;
  const field = useRef<HTMLInputElement>(null);
  /** What is being typed, until it is sent. */
  const [typed, setTyped] = useState<string>();
  const reset = () => send({ type: 'timer', action: 'reset' });

  async function save(): Promise<boolean> {
    if (!field.current?.reportValidity()) return false;
    setTyped(undefined);
    return target.change(Math.round(field.current.valueAsNumber * MINUTE_MS) || 0);
  }

  async function saveAndClose(event: Event): Promise<void> {
    event.preventDefault();
    if (await save()) closeDialog('menu');
  }

  return (
    <>
      <form id="target-form" class="row" onSubmit={saveAndClose}>
        <label for="target">Target length in minutes</label>
        <input
          id="target"
          ref={field}
          type="number"
          inputMode="decimal"
          min="0"
          max="1440"
          step="any"
          placeholder="None"
          value={typed ?? (targetMs ? String(Number((targetMs / MINUTE_MS).toFixed(2))) : '')}
          onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          // Closing the menu without pressing Set must not lose the number.
          onChange={save}
        />
        <button>Set</button>
      </form>
      <button
        id="reset-timer"
        class="wide"
        onClick={() => askFirst('Set the timer to zero?', 'Reset timer', reset)}
      >
        Reset timer
      </button>
    </>
  );
}
