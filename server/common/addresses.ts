import { networkInterfaces, type NetworkInterfaceInfo } from 'node:os';
import type { OtherAddress, System } from '../../protocol/start.js';
import { currentSystem } from './system.js';

/** Why a phone on the same Wi-Fi is unlikely to reach an address. */
export type Doubt = 'vpn' | 'virtual' | 'wsl' | 'container' | 'self-assigned' | 'translated';

export interface Address extends OtherAddress {
  doubt: Doubt | undefined;
  /** Higher for an address that a phone more likely reaches. */
  rank: number;
}

const VPN =
  /^(tun|tap|utun|wg|zt|ppp|ipsec|gpd|cscotun|ham)|vpn|tailscale|zerotier|wireguard|nordlynx|mullvad|proton|warp|anyconnect|teredo/i;
const VIRTUAL =
  /^(docker|br-|bridge|veth|virbr|vmnet|vboxnet|lx[cd]|incus|cni|flannel|cali|podman|awdl|llw)|virtualbox|vmware|hyper-v|wsl/i;
const WIRELESS = /^(wl|en0$)|wi-?fi|wlan|wireless/i;
const WIRED = /^(en|eth)/i;

/** VirtualBox's host-only network, and the NATs of VirtualBox, QEMU and ChromeOS. */
const VIRTUAL_NETWORKS = /^(192\.168\.56\.|10\.0\.2\.15$|100\.115\.92\.)/;
/** The pools of Docker and Podman. */
const CONTAINER_NETWORKS = /^(172\.(1[7-9]|2\d|3[01])|10\.8[89]|192\.168\.(65|215))\./;
const HYPER_V_MAC = /^00:15:5d/i;
/** Global and unique local. Browsers can't open a link-local address. */
const ROUTABLE_IPV6 = /^([23]|f[cd])/i;

function doubtAbout(info: NetworkInterfaceInfo, via: string, system: System): Doubt | undefined {
  const { address, netmask, mac } = info;
  // What an IPv6-only network gives programs that need IPv4 (RFC 7335).
  if (/^192\.0\.0\.[0-7]$/.test(address)) return 'translated';
  if (address.startsWith('169.254.')) return 'self-assigned';
  if (VIRTUAL.test(via) || VIRTUAL_NETWORKS.test(address)) return 'virtual';
  // With mirrored networking, WSL has Windows's own addresses instead.
  const looksLikeWslNat = address.startsWith('172.') && netmask === '255.255.240.0';
  if (system === 'wsl' && (HYPER_V_MAC.test(mac) || looksLikeWslNat)) return 'wsl';
  if (system === 'container' && via === 'eth0' && CONTAINER_NETWORKS.test(address)) {
    return 'container';
  }
  return VPN.test(via) || netmask === '255.255.255.255' ? 'vpn' : undefined;
}

function rankOf({ address, family }: NetworkInterfaceInfo, via: string, doubt?: Doubt): number {
  if (doubt) return doubt === 'translated' ? 0 : family === 'IPv6' ? 1 : 2;
  const kind = WIRELESS.test(via) ? 6 : WIRED.test(via) ? 4 : 2;
  return (family === 'IPv6' ? 10 : 20) + kind + (/^(192\.168|10)\./.test(address) ? 1 : 0);
}

/** This machine's addresses, starting with the one a phone most likely reaches. */
export function lanAddresses(interfaces = networkInterfaces(), system = currentSystem()) {
  return Object.entries(interfaces)
    .flatMap(([via, all = []]) => {
      const usable = all
        .filter(({ internal }) => !internal)
        .filter(({ family, address }) => family === 'IPv4' || ROUTABLE_IPV6.test(address));
      const doubts = usable.map((info) => doubtAbout(info, via, system));
      // The other doubts concern the whole interface, so they apply to its IPv6 addresses too.
      const shared = doubts.find((doubt) => doubt && !/translated|self-assigned/.test(doubt));
      return usable.map((info, index): Address => {
        const doubt = doubts[index] ?? (info.family === 'IPv6' ? shared : undefined);
        return { address: info.address, via, doubt, rank: rankOf(info, via, doubt) };
      });
    })
    .sort((a, b) => b.rank - a.rank);
}

/** The addresses that a server answers on when it is bound to `bound`. */
export function addressesFor(bound: string, all = lanAddresses()): Address[] {
  if (bound === '::') return all;
  return all.filter(({ address }) => (bound === '0.0.0.0' ? !isIpv6(address) : address === bound));
}

export const isIpv6 = (address: string): boolean => address.includes(':');

/** Writes an address as a URL's host, which puts an IPv6 one in brackets. */
export const asHostname = (address: string): string => (isIpv6(address) ? `[${address}]` : address);

export function isLoopback(hostname: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(hostname);
}

export function isEveryInterface(address: string): boolean {
  return address === '::' || address === '0.0.0.0';
}
