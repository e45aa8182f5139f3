import { Store } from '../browser/store.js';
import type { Command } from '../protocol/messages.js';
import { send } from './session.js';

/**
 * Something that the speaker sets and the room keeps, such as a choice in the menu or the zoom. The
 * store holds a new value only while it is on its way. After that it is undefined, and the screen
 * shows the room's own value, so a change that failed never looks saved.
 *
 * One command is sent at a time and only the newest waits, so a swipe never queues behind a pinch.
 */
export class Setting<Value> extends Store<Value | undefined> {
  private waiting: Command | undefined;
  private sending: Promise<boolean> | undefined;

  constructor(private readonly commandFor: (value: Value) => Command) {
    super(undefined);
  }

  /** Resolves to whether the room has taken it. */
  change(value: Value): Promise<boolean> {
    this.set(value);
    this.waiting = this.commandFor(value);
    return (this.sending ??= this.sendAll());
  }

  /** Drops a change that has not been sent yet. */
  cancel(): void {
    this.waiting = undefined;
    this.set(undefined);
  }

  private async sendAll(): Promise<boolean> {
    let isDelivered = true;
    while (isDelivered && this.waiting) {
      const command = this.waiting;
      this.waiting = undefined;
      isDelivered = await send(command);
    }
    this.sending = undefined;
    this.cancel();
    return isDelivered;
  }
}
