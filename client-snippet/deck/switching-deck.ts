import type { Deck } from './deck.js';

/** One deck for the rest of the snippet, whichever driver is behind it. */
export class SwitchingDeck implements Deck {
  private wanted?: number;
  /**
   * True while the new driver is moving to the room's step. The position that it starts from must
   * not be taken for a move by the user.
   */
  private switching = false;

  constructor(private deck: Deck) {}

  async switchTo(deck: Deck): Promise<void> {
    this.deck.stop?.();
    this.deck = deck;
    this.switching = true;
    if (this.wanted && !deck.passive) await deck.goTo(this.wanted);
    this.switching = false;
  }

  get engine() {
    return this.deck.engine;
  }
  get passive() {
    return this.deck.passive;
  }
  get mayReload() {
    return this.deck.mayReload;
  }
  get modes() {
    return this.deck.modes;
  }
  goTo(step: number) {
    this.wanted = step;
    return this.deck.goTo(step);
  }
  shownStep() {
    return this.switching ? null : this.deck.shownStep();
  }
  lastStep() {
    return this.deck.lastStep();
  }
  outline() {
    return this.deck.outline();
  }
  outlineChanged() {
    this.deck.outlineChanged?.();
  }
  stop() {
    this.deck.stop?.();
  }
  box() {
    return this.deck.box();
  }
  content() {
    return this.deck.content();
  }
}
