import { isIpv6, type Address } from '../../common/addresses.js';

/**
 * Chooses which of this machine's addresses the links use. Changing it disconnects the phones, so
 * it is changed as seldom as possible.
 */
export class AddressChoice {
  /** Undefined when this machine is on no network. */
  current: Address | undefined;
  private known: Address[];

  /** `list` gives the addresses, the best first. */
  constructor(private readonly list: () => Address[]) {
    this.known = list();
    [this.current] = this.known;
  }

  /** The other addresses that a phone could try. Only one IPv6 address of each interface is listed. */
  others(): Address[] {
    const kindOf = ({ address, via }: Address) => (isIpv6(address) ? via : address);
    const kinds = new Set(this.current && [kindOf(this.current)]);
    return this.known.filter(
      (other) =>
        other.doubt !== 'translated' && !kinds.has(kindOf(other)) && kinds.add(kindOf(other)),
    );
  }

  /** Returns false if this machine has no such address. */
  choose(address: string): boolean {
    const chosen = this.known.find((known) => known.address === address);
    if (chosen) this.current = chosen;
    return chosen !== undefined;
  }

  /**
   * Lists the addresses again, and returns whether the choice changed. `works` says whether a device
   * has got through at the current address, which is then kept even if a better one has appeared.
   */
  refresh(works: () => boolean): boolean {
    const [before, was] = [this.known, this.current];
    this.known = this.list();
    const kept = this.known.find(({ address }) => address === was?.address);
    const added = this.known.find(({ address }) => !before.some((old) => old.address === address));
    const isBetter = kept && added && added.rank > kept.rank && !works();
    this.current = isBetter ? added : (kept ?? this.known[0]);
    return this.current?.address !== was?.address;
  }
}
