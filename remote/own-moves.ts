import type { Command } from '../protocol/messages.js';

/** Works out which step a swipe was made on, counting this remote's swipes that are under way. */
export class OwnMoves {
  private expected: number | undefined;
  private underWay = 0;

  /** Call this when the room has moved. */
  heard(): void {
    if (this.underWay === 0) this.expected = undefined;
  }

  /** Sends `command` with the step that it starts from, if it is a swipe. */
  async send(command: Command, shown: number | undefined, deliver: Deliver): Promise<number> {
    const by = command.type === 'advance' ? 1 : command.type === 'recede' ? -1 : 0;
    const isJump = command.type === 'goto' || command.type === 'reset';
    if (!shown || !(by || isJump)) return deliver(command);
    // After a jump, the step is unknown until the room reports it.
    const before = isJump ? NaN : (this.expected ?? shown);
    this.expected = Math.max(1, before + by);
    // If the two disagree, take the step further along in the swipe's direction, so that the server
    // doesn't drop the swipe as a repeat.
    const from = by > 0 ? Math.max(before, shown) : Math.min(before, shown);
    this.underWay++;
    try {
      return await deliver(from ? ({ ...command, from } as Command) : command);
    } finally {
      this.underWay--;
    }
  }
}

type Deliver = (command: Command) => Promise<number>;
