import { DEFAULT_ROOM } from '../../../protocol/messages.js';
import type { StartStatus } from '../../../protocol/start.js';
import type { Services } from '../../rooms/services.js';
import { asSentence } from '../../common/advice.js';
import { escapeHtml, printable } from '../../common/text.js';
import { Invitations } from './invitations.js';
import type { Reachability } from './reachability.js';
import { networkWarnings } from './warnings.js';

/** What a speaker needs to know to begin. The banner and the start page both show it. */
export class Talk {
  readonly invitations: Invitations;

  constructor(
    readonly title: string,
    readonly services: Services,
    readonly reachability: Reachability,
  ) {
    this.invitations = new Invitations(services, reachability);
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

  /** The gravest first, since a small terminal has room for only a few. */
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
      title: this.title,
      root: reachability.root,
      audienceUrl: this.audienceUrl ?? null,
      tag: services.deck ? null : this.tag,
      warnings: this.warnings(),
      choice: (await services.deck?.choice?.()) ?? null,
      outsideFiles: services.deck?.outsideFiles ?? [],
      devices: invitations.connected(),
      viewers: services.counts.audienceOf(invitations.room).viewers,
      unreached: reachability.unreached(),
    };
  }
}
