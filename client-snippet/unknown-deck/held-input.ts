/**
 * Holds back a person's keys and clicks while Deckhand moves the deck, so that what they do isn't
 * mistaken for the result of the move.
 */
import { BACK_KEYS, NEXT_KEYS } from './controls.js';

export const CONTROLS =
  'a,button,input,select,textarea,label,summary,video,audio,[contenteditable]';
const TYPES = ['keydown', 'keyup', 'click'];

/** Which way a key pages the deck, if it pages it at all. */
export function directionOfKey(event: KeyboardEvent): number {
  const [target] = event.composedPath();
  const control = target instanceof Element && target.closest(CONTROLS);
  if (control && !control.matches('a,button')) return 0;
  if (NEXT_KEYS.includes(event.key)) return event.shiftKey ? -1 : 1;
  return BACK_KEYS.includes(event.key) ? -1 : 0;
}

/**
 * Whether a person caused the event, and did so outside Deckhand's own overlays, such as a poll.
 */
export const isForDeck = ({ isTrusted, target }: Event) =>
  isTrusted && (target as Element).localName !== 'deckhand-overlay';

export interface Held {
  keys: string[];
  /** Each function dispatches one held click again. */
  clicks: (() => void)[];
}

export class HeldInput {
  holding = false;
  private held: Held = { keys: [], clicks: [] };

  constructor(private readonly release: (held: Held) => void) {
    for (const type of TYPES) addEventListener(type, this.onInput, true);
  }

  stop(): void {
    for (const type of TYPES) removeEventListener(type, this.onInput, true);
  }

  get isWaiting(): boolean {
    return this.held.keys.length > 0;
  }

  async during(move: () => Promise<void>): Promise<void> {
    this.holding = true;
    await move().finally(() => {
      this.holding = false;
      setTimeout(() => {
        if (this.holding) return;
        const { held } = this;
        this.held = { keys: [], clicks: [] };
        this.release(held);
      });
    });
  }

  private readonly onInput = (event: Event): void => {
    if (!this.holding || !isForDeck(event)) return;
    if (event instanceof KeyboardEvent) {
      if (!directionOfKey(event) || event.shiftKey || event.altKey || event.metaKey) return;
      if (event.type === 'keydown') this.held.keys.push(event.key);
    } else {
      const { target } = event;
      if (!(target instanceof Element) || target.closest(CONTROLS)) return;
      const copy = new MouseEvent('click', event);
      this.held.clicks.push(() =>
        (target.isConnected ? target : document.body).dispatchEvent(copy),
      );
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  };
}
