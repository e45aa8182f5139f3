import type { ComponentChildren } from 'preact';
import { Store, useStore } from '../../browser/store.js';
import { LIMITS } from '../../protocol/limits.js';
import { Icon } from '../controls/icon.js';
import { hasStylus } from '../input/palm.js';
import { fingerDraws, tool } from '../pointing/pointing.js';
import { ink, send, useRoom } from '../session.js';
import { changeNib, colorOf, COLORS, nib, WIDTHS } from './nib.js';
import { currentSheet, expectedStrokes, outbox, sendInk } from './outbox.js';
import { spaceWarning } from './space.js';

/** On a tablet the pen gives the screen to the slide, and the notes come back on request. */
export const showsNotes = new Store(false);

export function editSheet(type: 'undo-ink' | 'redo-ink' | 'clear-ink'): void {
  const sheet = currentSheet();
  if (sheet) sendInk({ type, ...sheet });
}

export function PenTools() {
  const [chosenTool, isStylusSeen] = [useStore(tool), useStore(hasStylus)];
  const { kind } = useStore(nib);
  const [withFinger, withNotes] = [useStore(fingerDraws), useStore(showsNotes)];
  // These buttons are disabled without a connection, because they would take effect unexpectedly
  // once it came back.
  const isOffline = useRoom().connection === 'lost';
  const toggle = (wanted: typeof kind) => changeNib({ kind: kind === wanted ? 'pen' : wanted });
  const isShown = chosenTool === 'pen' || (chosenTool === 'none' && isStylusSeen);
  return (
    <div id="pen-tools" class="pen-tools" hidden={!isShown}>
      <Nibs />
      <div class="actions">
        <Tool id="highlighter" pressed={kind === 'highlighter'} run={() => toggle('highlighter')}>
          Highlighter
        </Tool>
        <Tool id="eraser" pressed={kind === 'eraser'} run={() => toggle('eraser')}>
          Eraser
        </Tool>
        <Tool id="undo-ink" disabled={isOffline} run={() => editSheet('undo-ink')}>
          Undo
        </Tool>
        <Tool id="redo-ink" disabled={isOffline} run={() => editSheet('redo-ink')}>
          Redo
        </Tool>
        <Tool id="clear-ink" disabled={isOffline} run={() => editSheet('clear-ink')}>
          Clear
        </Tool>
        {isStylusSeen && chosenTool === 'pen' && (
          <Tool id="finger" pressed={withFinger} run={() => fingerDraws.set(!withFinger)}>
            Finger
          </Tool>
        )}
        <Tool id="show-notes" pressed={withNotes} run={() => showsNotes.set(!withNotes)}>
          Notes
        </Tool>
      </div>
      <Boards />
      <SpaceWarning />
    </div>
  );
}

interface ToolProps {
  id: 'highlighter' | 'eraser' | 'undo-ink' | 'redo-ink' | 'clear-ink' | 'finger' | 'show-notes';
  pressed?: boolean;
  disabled?: boolean;
  run: () => void;
  children: ComponentChildren;
}

/**
 * A writer changes tools quickly, and everything these buttons do can be undone, so they don't
 * ignore a quick second tap as other buttons do.
 */
function Tool({ id, pressed, disabled, run, children }: ToolProps) {
  return (
    <button id={id} aria-pressed={pressed} disabled={disabled} data-repeatable onClick={run}>
      <Icon name={id} />
      {children}
    </button>
  );
}

function Nibs() {
  const chosen = useStore(nib);
  const isOnBoard = Boolean(useRoom().state?.board);
  // Whoever picks a colour or a width wants to write.
  const kind = chosen.kind === 'eraser' ? 'pen' : chosen.kind;
  return (
    <div class="nibs">
      <div id="pen-colors" class="colors" role="radiogroup" aria-label="Ink colour">
        {Object.entries(COLORS).map(([name, color]) => (
          <input
            key={name}
            type="radio"
            name="color"
            value={color}
            aria-label={name}
            data-repeatable
            checked={color === colorOf(chosen, isOnBoard)}
            disabled={isOnBoard && color === COLORS.White}
            style={{ '--ink': color }}
            onClick={() => changeNib({ kind, [`${kind}Color`]: color })}
          />
        ))}
      </div>
      <div id="pen-widths" class="widths" role="radiogroup" aria-label="Ink width">
        {Object.entries(WIDTHS).map(([name, width]) => (
          <input
            key={name}
            type="radio"
            name="width"
            aria-label={name}
            data-repeatable
            checked={width === chosen.width}
            style={{ '--width': `${width / 8}px` }}
            onClick={() => changeNib({ kind, width })}
          />
        ))}
      </div>
    </div>
  );
}

/** Leafs through the slide's boards. After the last one that has ink comes a blank one. */
function Boards() {
  const { state, desk } = useRoom();
  useStore(ink);
  useStore(outbox);
  if (!state?.board) return null;
  const { board, slide } = state;
  const last = Math.max(board, desk?.lastBoard ?? 0);
  const isLast = board === last;
  const open = (number: number) => send({ type: 'board', on: true, number, slide });
  return (
    <div id="boards" class="boards" role="group" aria-label="This slide’s boards">
      <button
        aria-label="Previous board"
        disabled={board === 1}
        data-repeatable
        onClick={() => open(board - 1)}
      >
        <Icon name="back" />
      </button>
      <span id="board-number" role="status">
        Board {board} of {last}
      </span>
      <button
        aria-label={isLast ? 'New board' : 'Next board'}
        disabled={board === LIMITS.boardsPerSlide || (isLast && expectedStrokes().length === 0)}
        data-repeatable
        onClick={() => open(board + 1)}
      >
        <Icon name={isLast ? 'plus' : 'next'} />
      </button>
    </div>
  );
}

function SpaceWarning() {
  useRoom();
  useStore(ink);
  useStore(outbox);
  return (
    <p id="ink-warning" class="ink-warning" role="status">
      {spaceWarning()?.text}
    </p>
  );
}
