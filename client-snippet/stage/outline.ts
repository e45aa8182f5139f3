import type { Commands } from '../../browser/commands.js';
import { LIMITS } from '../../protocol/limits.js';
import type { Slide } from '../../protocol/messages.js';
import type { Deck } from '../deck/deck.js';
import { warn } from '../log.js';
import { signed } from '../page/signature.js';
import type { DeckSession } from '../session.js';

/**
 * After a save, a page with the old deck must have time to reload. Otherwise it would send the old
 * outline as that of the new deck.
 */
const RELOAD_GRACE_MS = 500;
const RETRY_MS = 2_000;

/** Prepares an outline for the room: it has no notes, and is cut to the server's limits. */
function forRoom(slides: Slide[]): Slide[] {
  // A character can take three bytes, and each slide's other fields about thirty.
  const fitting = Math.floor((LIMITS.commandBytes / slides.length - 40) / 3);
  const fitsAll = fitting >= 3 * LIMITS.titleLength;
  return slides.map(signed).map(({ title, steps, id, signature, paging }) => ({
    ...(fitsAll && { id: id?.slice(0, LIMITS.titleLength), signature, paging }),
    title: title.slice(0, Math.min(LIMITS.titleLength, fitting)),
    steps: Math.max(1, Math.min(steps, LIMITS.stepsPerSlide)),
  }));
}

/** Keeps the room supplied with the deck's outline. */
export class OutlineSender {
  /** The slides as they were last read from the deck. */
  slides: Slide[] = [];
  private busy = false;
  private sentOnce = false;
  /** The deck's last step, when its outline was last read. */
  private readWith: number | null = null;
  /**
   * The disagreements about the deck's length for which the outline has been sent. It is sent once
   * for each, or two stages with different decks would overwrite each other's for ever.
   */
  private readonly answered = new Set<string>();

  constructor(
    private readonly session: DeckSession,
    private readonly commands: Commands,
  ) {}

  update(): void {
    const { connected, state, follower } = this.session;
    if (!connected || !state || !follower || this.busy) return;
    const own = follower.deck.lastStep();
    const disagreement = `${state.lastStep ?? `${state.epoch} ${state.rev}`} ${own}`;
    const agreed = state.lastStep === own || this.answered.has(disagreement);
    if (this.sentOnce && agreed && !this.hasChanged(follower.deck)) return;
    this.busy = true;
    const delayMs = this.sentOnce ? RELOAD_GRACE_MS : 0;
    setTimeout(() => void this.answer(follower.deck, disagreement), delayMs);
  }

  /** If a script has added or removed slides, sends the outline at once. It never rejects. */
  sendIfChanged(deck: Deck): Promise<unknown> | undefined {
    if (this.session.connected && this.hasChanged(deck)) return this.send(deck).catch(() => {});
  }

  private hasChanged(deck: Deck): boolean {
    return this.slides.length > 0 && deck.lastStep() !== this.readWith;
  }

  private async answer(deck: Deck, disagreement: string): Promise<void> {
    try {
      await this.send(deck);
    } catch (error) {
      const { message, retry } = error as { message: string; retry?: boolean };
      warn(`the deck’s outline wasn’t sent. ${message}`);
      if (retry) return void setTimeout(() => void this.answer(deck, disagreement), RETRY_MS);
    }
    this.answered.add(disagreement);
    this.sentOnce = true;
    this.busy = false;
    this.session.update();
  }

  private async send(deck: Deck): Promise<void> {
    const { version } = this.session;
    const listed = await deck.outline().finally(() => (this.readWith = deck.lastStep()));
    this.slides = forRoom(listed?.slice(0, LIMITS.slides) ?? []);
    const { page, lastStep } = this.session.state ?? {};
    const slides = this.slides.length ? this.slides : null;
    // A deck that has no list of slides sends null, so that the room forgets an earlier deck's.
    if (slides || lastStep) await this.commands.send({ type: 'outline', slides, page, version });
  }
}
