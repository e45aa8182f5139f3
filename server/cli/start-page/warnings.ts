/** What may keep a phone or a viewer from the talk, in sentences for the banner and the start page. */
import { isLoopback, type Address, type Doubt } from '../../common/addresses.js';
import type { Reachability } from './reachability.js';

const DOUBTS: Record<Doubt, [what: string, fix: string]> = {
  vpn: ['belongs to a VPN', 'join the Wi-Fi and turn the VPN off'],
  virtual: ['belongs to Docker or a virtual machine', 'join the Wi-Fi'],
  wsl: ["is inside WSL's own network", 'run Deckhand from Windows itself'],
  container: ['is inside a container', "publish the port and give --public-url the host's address"],
  'self-assigned': ['is self-assigned, as no network gave one', 'join the Wi-Fi again'],
  translated: ['only stands in for IPv4 on an IPv6 network', 'leave out --host'],
};

export function doubtWarning({ address, via, doubt }: Address): string | undefined {
  if (!doubt) return undefined;
  const [what, fix] = DOUBTS[doubt];
  return `A phone probably can't reach ${address} (${via}), which ${what}; ${fix}, or use --tunnel.`;
}

const isThisMachine = (hostname: string) =>
  isLoopback(hostname) || /\.localhost$|^0\.0\.0\.0$/.test(hostname);

const isPrivate = (hostname: string) =>
  /^(10|192\.168|172\.(1[6-9]|2\d|3[01]))(\.\d+)+$|^\[f[cd]|^[^.:]+$|\.(local|lan|internal|test)$/.test(
    hostname,
  );

export function hostedDeckWarning(deck: URL, root: URL): string | undefined {
  if (isThisMachine(deck.hostname)) {
    return `Phones can't open a deck on ${deck.hostname}, which to each is itself; give Deckhand the deck's folder, or an address that they can reach.`;
  }
  const fix = "give Deckhand the deck's folder, or use --tunnel";
  if (root.protocol === 'https:') return undefined;
  if (deck.protocol === 'https:')
    return `An HTTPS deck can't load the tag from plain HTTP; ${fix}.`;
  return !isPrivate(deck.hostname) && isPrivate(root.hostname)
    ? `Chrome doesn't let a public site load the tag from a local network; ${fix}.`
    : undefined;
}

function addressWarning({ root, source, choice, tunnelTrouble }: Reachability): string | undefined {
  const { hostname } = new URL(root);
  if (source === 'tunnel') return tunnelTrouble;
  if (isLoopback(hostname)) {
    const fix = source === 'network' ? 'join a network' : `leave out --${source}`;
    return `Only this machine can reach these links; for a phone, ${fix}.`;
  }
  if (source === 'public-url') return undefined;
  if (choice.current) return doubtWarning(choice.current);
  return `This machine no longer has the address ${hostname}; start Deckhand again without --host.`;
}

export function networkWarnings(reachability: Reachability, hostedDeck?: string): string[] {
  const root = new URL(reachability.root);
  return [
    reachability.isNewAddress &&
      `The address has changed to ${root.host}; whoever used another one needs the new code.`,
    addressWarning(reachability),
    hostedDeck && hostedDeckWarning(new URL(hostedDeck), root),
  ].filter((warning) => typeof warning === 'string');
}
