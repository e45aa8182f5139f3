import { EventEmitter } from 'node:events';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Server as TlsServer } from 'node:tls';
import type { AddressSource, Unreached } from '../../../protocol/start.js';
import { ProblemError } from '../../common/errors.js';
import type { PublicAddress } from '../../rooms/http/public-address.js';
import { AddressChoice } from '../network/address-choice.js';
import { addressesFor, asHostname, isEveryInterface } from '../../common/addresses.js';
import { currentSystem } from '../../common/system.js';
import type { Tunnel } from '../network/tunnel.js';
import { Visitors } from '../network/visitors.js';

const CHECK_EVERY_MS = 1_000;
const HELP_AFTER_MS = 20_000;

/** The root of a listening server, as this machine reaches it whatever its network. */
export function localRoot(server: Server): URL {
  const { address, port } = server.address() as AddressInfo;
  const host = isEveryInterface(address) ? '127.0.0.1' : asHostname(address);
  return new URL(`${server instanceof TlsServer ? 'https' : 'http'}://${host}:${port}/`);
}

/** Where other devices reach this server, and whether any has. Emits `moved` for a new address. */
export class Reachability extends EventEmitter<{ moved: [] }> {
  readonly visitors = new Visitors();
  readonly choice: AddressChoice;
  source: AddressSource;
  /** Set while the tunnel is down. */
  tunnelTrouble: string | undefined;
  private hasMoved = false;
  private hasPaired = false;
  private waitingSince = Date.now();
  private readonly port: number;

  constructor(
    server: Server,
    private readonly publicAddress: PublicAddress,
  ) {
    super();
    const { address, port } = server.address() as AddressInfo;
    this.port = port;
    this.choice = new AddressChoice(() => addressesFor(address));
    const ownSource = isEveryInterface(address) ? 'network' : 'host';
    this.source = publicAddress.publicUrl ? 'public-url' : ownSource;
    publicAddress.chooseAddress = () => this.choice.current?.address;
    server.prependListener('request', (request) => this.visitors.note(request));
    setInterval(() => this.checkNetwork(), CHECK_EVERY_MS).unref();
  }

  get root(): string {
    return this.publicAddress.rootUrl();
  }

  get isReached(): boolean {
    return this.hasPaired || this.visitors.anyOther();
  }

  /** The address changed by itself, and no phone has paired at the new one yet. */
  get isNewAddress(): boolean {
    return this.hasMoved && !this.hasPaired;
  }

  notePairing(): void {
    this.hasPaired = true;
  }

  otherAddresses() {
    const others = this.source === 'network' ? this.choice.others() : [];
    return others.map(({ address, via }) => ({ address, via }));
  }

  unreached(): Unreached | null {
    if (Date.now() - this.waitingSince < HELP_AFTER_MS || this.isReached) return null;
    const { source, port } = this;
    return { system: currentSystem(), source, port, otherAddresses: this.otherAddresses() };
  }

  choose(address: string): void {
    if (this.source !== 'network' || !this.choice.choose(address)) {
      throw new ProblemError('invalid', 'Deckhand does not answer at that address.');
    }
    this.emit('moved');
  }

  async useTunnel(tunnel: Tunnel, log: Record<'info' | 'warn', (text: string) => void>) {
    this.source = 'tunnel';
    await tunnel.open({
      opened: (url) => {
        const before = this.publicAddress.publicUrl;
        this.publicAddress.publicUrl = url;
        this.tunnelTrouble = undefined;
        if (!before) this.waitingSince = Date.now();
        else if (before.href !== url.href) this.move();
        else log.info('The tunnel is back, at the same address.');
      },
      closed: (sentence) => {
        // Only the first failure is logged, or each restart would push the links up the terminal.
        if (!this.tunnelTrouble) log.warn(`The tunnel is down: ${sentence}`);
        this.tunnelTrouble = `The tunnel is down: ${sentence}`;
      },
    });
  }

  private checkNetwork(): void {
    const hasChanged = this.choice.refresh(() => this.isReached);
    if (hasChanged && this.source === 'network') this.move();
  }

  private move(): void {
    this.hasMoved = true;
    this.hasPaired = false;
    this.waitingSince = Date.now();
    this.visitors.forget();
    this.emit('moved');
  }
}
