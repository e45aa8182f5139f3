import type { State } from '../protocol/messages.js';

/** Keeps the newest state, although socket messages and HTTP replies can overtake each other. */
export class NewestState {
  current: State | undefined;

  /** A socket delivers in order, so a new epoch from it is believed. */
  fromSocket(state: State): boolean {
    if (state.epoch === this.current?.epoch && state.rev <= this.current.rev) return false;
    this.current = state;
    return true;
  }

  /**
   * Epochs can't be compared. If a state came while the request was out, a reply with another epoch
   * may be the older of the two, so it is ignored.
   */
  fromReply(state: State, heldWhenAsked: State | undefined): boolean {
    const comparable = this.current === heldWhenAsked || this.current?.epoch === state.epoch;
    return comparable && this.fromSocket(state);
  }
}
