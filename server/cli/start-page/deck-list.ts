/** What the start page may do with the programme: choose, add and remove decks. */
import type { Request } from 'express';
import { MOST_UPLOAD_MEGABYTES } from '../../../protocol/decks.js';
import type { ProgrammeStatus } from '../../../protocol/start.js';
import { ProblemError } from '../../common/errors.js';
import { tooLarge } from '../../decks/programme/added.js';
import type { LocalProgramme } from '../../decks/programme/index.js';
import { OWNER } from '../../rooms/access/rights.js';
import { queryOf } from '../../rooms/http/requests.js';
import type { Services } from '../../rooms/services.js';

export class DeckList {
  constructor(
    private readonly programme: LocalProgramme,
    private readonly services: Services,
  ) {}

  /** Names the deck on show, unless it is the only one that was given. */
  get title(): string | undefined {
    const { listed, nameOnShow, hasPlaceholder, showsPlaceholder } = this.programme;
    if (listed.length > 1) return `${nameOnShow}, one of ${listed.length} decks`;
    return hasPlaceholder && !showsPlaceholder ? nameOnShow : undefined;
  }

  async status(): Promise<ProgrammeStatus> {
    const { programme } = this;
    const decks = await programme.list();
    return {
      decks: decks.map((deck) => ({ ...deck, isAdded: programme.isAdded(deck.name) })),
      onShow: programme.nameOnShow,
      wasStartedEmpty: programme.hasPlaceholder,
      mayAdd: !this.services.bus,
    };
  }

  async show(name: string): Promise<void> {
    await this.services.deckSwitch?.choose(this.programme.room, name, { actor: OWNER });
  }

  /** The request's body is the file, and its query has the file's name. */
  upload(request: Request): Promise<void> {
    const name = queryOf(request).get('name') ?? '';
    if (Number(request.get('Content-Length')) > MOST_UPLOAD_MEGABYTES * 1e6) throw tooLarge(name);
    // If the upload is refused halfway, the connection must stay open so that the refusal can be
    // sent.
    const content = request.iterator({ destroyOnReturn: false });
    return this.add(() => this.programme.addCopy(name, content));
  }

  addPath(path: string): Promise<void> {
    return this.add(() => this.programme.addPath(path));
  }

  async remove(name: string): Promise<void> {
    const { programme } = this;
    if (name === programme.nameOnShow && programme.isAdded(name)) {
      const other = programme.listed.find((deck) => deck.name !== name);
      await this.show(other?.name ?? programme.names[0] ?? name);
    }
    await programme.remove(name);
  }

  /** A new deck only takes the demo's place. It never interrupts a talk. */
  private async add(adding: () => Promise<string>): Promise<void> {
    if (this.services.bus) {
      const sentence =
        "A cluster's other servers wouldn't have this deck; give it to each at its start.";
      throw new ProblemError('forbidden', sentence);
    }
    const name = await adding();
    if (this.programme.showsPlaceholder) await this.show(name);
  }
}
