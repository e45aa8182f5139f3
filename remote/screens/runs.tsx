/** What is left of each run of the deck: its handout, its results and its time on each slide. */
import { useState } from 'preact/hooks';
import type { RunSummary } from '../../protocol/runs.js';
import { Sheet } from '../controls/dialog.js';
import { download } from '../download.js';
import { clock, dayAndTime, dotted } from '../format.js';
import { DownloadHandout } from '../runs/handout.js';
import { TimeChart, useSlideTimes } from '../runs/time-chart.js';
import { reportFailure, send, useRoom } from '../session.js';
import { askFirst } from './confirmation.js';

const CLEAR = 'Delete this run, with its ink, answers, questions and times?';

export function Runs() {
  return (
    <Sheet id="runs" title="Handout and times">
      <RunChoice />
    </Sheet>
  );
}

function RunChoice() {
  const [chosen, choose] = useState<string>();
  const runs = useRoom().desk?.runs;
  if (!runs) return null;
  const run = runs.earlier.find(({ id }) => id === chosen) ?? runs.current;
  return (
    <div class="sheet-body">
      <select
        id="run"
        aria-label="Run"
        hidden={runs.earlier.length === 0}
        value={run.id}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
      >
        <option value={runs.current.id}>This run</option>
        {[...runs.earlier].reverse().map(({ id, activeAt, elapsedMs }) => (
          <option value={id}>{dotted(dayAndTime(activeAt ?? 0), clock(elapsedMs / 1000))}</option>
        ))}
      </select>
      <RunDetails key={run.id} run={run} isCurrent={run === runs.current} />
    </div>
  );
}

function RunDetails({ run, isCurrent }: { run: RunSummary; isCurrent: boolean }) {
  const { state, desk, welcome } = useRoom();
  const times = useSlideTimes(run);
  const hasHandout = Boolean(welcome?.previewPath);
  const ended = isCurrent ? state?.ended : undefined;
  const plan = desk?.runs.plan;
  const saveResults = () =>
    reportFailure(
      download(`api/results.csv?run=${run.id}`, 'results', 'csv', run.activeAt ?? undefined),
    );
  const clear = () => send({ type: 'clear-run', run: run.id });

  return (
    <>
      {hasHandout && <DownloadHandout run={run} />}
      {hasHandout && ended && (
        <button
          id="share-handout"
          class="wide"
          onClick={() => send({ type: 'end', share: !ended.handout })}
        >
          {ended.handout ? 'Stop sharing the handout' : 'Share the handout'}
        </button>
      )}
      <button class="wide" onClick={saveResults}>
        Download results
      </button>
      {!isCurrent && (
        <button id="clear-run" class="wide danger" onClick={() => askFirst(CLEAR, 'Delete', clear)}>
          Clear this run
        </button>
      )}
      <h3>Time on each slide</h3>
      {times?.length === 0 && <p class="aside">The timer has not run yet.</p>}
      {times && <TimeChart times={times} />}
      {times?.[0] && plan?.run !== run.id && (
        <button id="keep-plan" class="wide" onClick={() => send({ type: 'plan', run: run.id })}>
          Keep as the plan
        </button>
      )}
      {plan && (
        <>
          <p class="aside">
            {plan.run === run.id ? 'This run' : 'Another run'} is the plan. The timer says when you
            are a minute or more off it.
          </p>
          <button id="drop-plan" class="wide" onClick={() => send({ type: 'plan', run: null })}>
            Drop the plan
          </button>
        </>
      )}
    </>
  );
}
