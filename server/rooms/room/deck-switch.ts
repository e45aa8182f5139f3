/**
 * Switches between a programme's decks. The command only changes the programme's room, and each
 * server then follows that room, so the choice holds across a restart and throughout a cluster.
 */
import { errorMessage, ProblemError, unlessProblem } from '../../common/errors.js';
import type { Programme } from '../../common/programme.js';
import type { Context } from './apply.js';
import type { DeckKeeper } from './deck-keeper.js';
import type { RoomRegistry } from './registry.js';

export class DeckSwitch {
  /** The deck that was last asked for on this server. */
  private chosen: string | undefined;

  constructor(
    private readonly programme: Programme,
    private readonly rooms: RoomRegistry,
    private readonly keeper: DeckKeeper,
  ) {}

  /** Resolves to the room's step in that deck. The deck on show stays until the other is open. */
  async choose(from: string, name: string, context: Omit<Context, 'now'>): Promise<number> {
    const { programme, rooms } = this;
    if (from !== programme.room && context.actor.role !== 'owner') {
      const sentence =
        "Only a remote of the programme's own room may change the deck for everyone.";
      throw new ProblemError('forbidden', sentence);
    }
    // The deadline is for the command's arrival, since a conversion can take much longer.
    const { deadline = Infinity, ...inTime } = context;
    if (Date.now() > deadline) return (await rooms.change(from, { type: 'keep' }, context)).step;

    this.chosen = name;
    const deck = await programme.prepare(name);
    const room = await rooms.read(programme.room);
    if (this.chosen !== name) return room.step;
    const isThere = name === room.deck.name && name === programme.nameOnShow;
    const change = isThere ? ({ type: 'keep' } as const) : this.keeper.switchTo(room, deck, name);
    return (await rooms.change(room.name, change, inTime)).step;
  }

  /**
   * Shows the deck that the room was left on, and follows the room from then on. Call it before the
   * transports listen, so that a switch has begun when the first screen hears of it.
   */
  async start(onSwitch: () => Promise<void>, warn: (sentence: string) => void): Promise<void> {
    const { programme, rooms } = this;
    await programme.start((await rooms.read(programme.room).catch(unlessProblem))?.deck.name);
    this.keeper.readDeck();
    rooms.onChange(({ before, after }) => {
      const { name } = after.deck;
      if (after.name !== programme.room || !name || name === before.deck.name) return;
      programme.show(name).then(
        () => (programme.nameOnShow === this.keeper.served?.name ? undefined : onSwitch()),
        (error: unknown) => warn(`This server can't follow the room. ${errorMessage(error)}`),
      );
    });
  }
}
