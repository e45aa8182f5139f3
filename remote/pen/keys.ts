import { tool } from '../pointing/pointing.js';
import { room, send } from '../session.js';
import { editSheet } from './pen-tools.js';

/** Esc closes a board, and the usual keys undo and redo. A dialog keeps those keys for itself. */
export function listenForPenKeys(): void {
  addEventListener('keydown', (event) => {
    if (document.querySelector('dialog[open]')) return;
    if (event.key === 'Escape' && room.value.state?.board) void send({ type: 'board', on: false });
    const isUndoKey = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === 'z';
    if (!isUndoKey || tool.value !== 'pen' || room.value.connection !== 'connected') return;
    event.preventDefault();
    editSheet(event.shiftKey ? 'redo-ink' : 'undo-ink');
  });
}
