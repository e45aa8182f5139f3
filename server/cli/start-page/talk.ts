import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import type { StartStatus } from '../../../protocol/start.js';
import { HOSTED } from '../../decks/pictures/wording.js';
import { inRoom } from '../../rooms/access/pairing.js';
import type { Services } from '../../rooms/services.js';
import { asSentence } from '../../common/advice.js';
import { escapeHtml, printable } from '../../common/text.js';
import type { DeckList } from './deck-list.js';
import { Invitations } from './invitations.js';
import type { Reachability } from './reachability.js';
import { networkWarnings } from './warnings.js';

/** What a speaker needs to know to begin. The banner and the start page both show it. */
export class Talk {
  readonly invitations: Invitations;

  constructor(
    private readonly givenTitle: string,
    readonly services: Services,
    readonly reachability: Reachability,
    readonly decks?: DeckList,
  ) {
    this.invitations = new Invitations(services, reachability);
  }

  get title(): string {
    return this.decks?.title ?? this.givenTitle;
  }

  /** Undefined with no deck. */
  get audienceUrl(): string | undefined {
    const { deck, hostedDeck } = this.services;
    return deck ? this.reachability.root + deck.entryPath : hostedDeck;
  }

  get tag(): string {
    const { room } = this.invitations;
    const attribute = room === DEFAULT_ROOM ? '' : ` data-room="${escapeHtml(printable(room))}"`;
    return `<script src="${this.reachability.root}client.js"${attribute}></script>`;
  }

  /** Lists the most serious first, since a small terminal has room for only a few. */
  warnings(): string[] {
    const { access, deck, hostedDeck } = this.services;
    return [
      ...networkWarnings(this.reachability, hostedDeck),
      ...(access.open
        ? ['With --open, anyone who can reach this server can drive the slides and read the notes.']
        : []),
      ...(deck?.advice ?? []).map(asSentence),
    ];
  }

  async status(): Promise<StartStatus> {
    const { invitations, reachability, services } = this;
    return {
      pairingUrl: await invitations.shownPhoneLink(),
      programme: (await this.decks?.status()) ?? null,
      title: this.title,
      root: reachability.root,
      audienceUrl: this.audienceUrl
        ? inRoom(`${reachability.root}join`, invitations.room).href
        : null,
      tag: services.deck ? null : this.tag,
      warnings: this.warnings(),
      choice: (await services.deck?.choice?.()) ?? null,
      pictures:
        (await services.deck?.pictures?.describe()) ?? (services.hostedDeck ? HOSTED : null),
      outsideFiles: services.deck?.outsideFiles ?? [],
      devices: invitations.connected(),
      viewers: services.counts.audienceOf(invitations.room).viewers,
      unreached: reachability.unreached(),
    };
  }
}
