import type { State } from '../protocol/messages.js';

/** Picks out the states that are news, from a stream that may repeat and reorder them. */
export class NewestState {
  current: State | undefined;
  private readonly pastEpochs = new Set<string>();

  /**
   * Epochs have no order. A socket delivers in order, so it is believed; any other state is judged
   * by whether its epoch has already been left behind.
   */
  offer(state: State, fromSocket = false): boolean {
    const held = this.current;
    if (held?.epoch === state.epoch) {
      if (state.rev <= held.rev) return false;
    } else if (held) {
      if (!fromSocket && this.pastEpochs.has(state.epoch)) return false;
      this.pastEpochs.add(held.epoch);
    }
    this.current = state;
    return true;
  }
}
