import type { State } from '../protocol/messages.js';

/** Picks out the states that are news, when socket messages and HTTP replies overtake each other. */
export class NewestState {
  current: State | undefined;

  /** A socket delivers in order, so a new epoch from it is believed. */
  fromSocket(state: State): boolean {
    if (state.epoch === this.current?.epoch && state.rev <= this.current.rev) return false;
    this.current = state;
    return true;
  }

  /** Epochs have no order. If news came while the request was out, its epoch may be the older one. */
  fromReply(state: State, heldWhenAsked: State | undefined): boolean {
    const comparable = this.current === heldWhenAsked || this.current?.epoch === state.epoch;
    return comparable && this.fromSocket(state);
  }
}
