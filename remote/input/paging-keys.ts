/** The keys that page the deck. They work on every screen of the remote, wherever the focus is. */
import type { Command } from '../../protocol/messages.js';
import { pairingNotice } from '../pairing.js';
import { send } from '../session.js';

const ADVANCE: Command = { type: 'advance' };
const RECEDE: Command = { type: 'recede' };
const BLACKOUT: Command = { type: 'blackout' };

/** Clickers send PageDown and PageUp or the arrows, and "b" or a full stop for a black screen. */
const COMMANDS: Record<string, Command | undefined> = {
  ArrowRight: ADVANCE,
  ArrowDown: ADVANCE,
  PageDown: ADVANCE,
  ' ': ADVANCE,
  ArrowLeft: RECEDE,
  ArrowUp: RECEDE,
  PageUp: RECEDE,
  b: BLACKOUT,
  B: BLACKOUT,
  '.': BLACKOUT,
};

const isTextField = (element: Element): element is HTMLInputElement =>
  element.matches('input:not([type=radio], [type=range])');

/** An empty field has no use for a space or for the arrows, so a clicker works while it waits. */
function isTyping(key: string, field: HTMLInputElement): boolean {
  const editsText = [' ', 'ArrowLeft', 'ArrowRight'].includes(key);
  return editsText ? field.value !== '' : key.length === 1;
}

/** Someone who works the remote by keyboard alone needs these keys for the focused control. */
function operatesControl(key: string, control: Element): boolean {
  if (key === ' ') return control.matches('button, input');
  if (control.matches('#notes-panel')) return key === 'ArrowUp' || key === 'ArrowDown';
  return key.startsWith('Arrow') && control.matches('input');
}

export function listenForPagingKeys(): void {
  /** A control that has the focus only because it was clicked gets none of the paging keys. */
  let isFocusFromPointer = false;
  addEventListener('pointerdown', () => (isFocusFromPointer = true), true);

  addEventListener('keydown', (event) => {
    const { key, target } = event;
    if (key === 'Tab') isFocusFromPointer = false;
    const command = key === ' ' && event.shiftKey ? RECEDE : COMMANDS[key];
    const isShortcut = event.altKey || event.ctrlKey || event.metaKey;
    if (!command || isShortcut || event.isComposing || pairingNotice.value) return;

    if (target instanceof HTMLElement) {
      if (isTextField(target)) {
        if (isTyping(key, target)) return;
      } else if (isFocusFromPointer) {
        // Some browsers press a focused button when Space comes up, even if the key was handled.
        target.blur();
      } else if (operatesControl(key, target)) return;
    }
    event.preventDefault();
    if (!event.repeat) void send(command);
  });
}
