import { expect, test } from 'vitest';
import { AddressChoice } from '../../server/cli/network/address-choice.js';
import { addressesFor, lanAddresses } from '../../server/common/addresses.js';
import { doubtWarning, hostedDeckWarning } from '../../server/cli/start-page/warnings.js';
import { interfacesOf } from './support.js';

const listOf = (names, system = 'linux') => lanAddresses(interfacesOf(names), system);
const CLAT = '192.0.0.2/255.255.255.255';
const WSL_NAT = '172.28.5.9/255.255.240.0 00:15:5d:01:02:03';

test.each([
  [
    { docker0: '172.17.0.1', 'br-1a': '192.168.48.1', wlp3s0: '10.1.2.3', tun0: '10.8.0.2' },
    '10.1.2.3',
  ],
  [{ utun3: '100.64.0.5', bridge100: '192.168.64.1', en0: '172.20.10.2' }, '172.20.10.2'],
  [
    { 'vEthernet (WSL)': '172.22.0.1', 'Ethernet 2': '192.168.56.1', 'Wi-Fi': '192.168.1.7' },
    '192.168.1.7',
  ],
  [{ eth0: '169.254.3.4', office: '10.9.0.2/255.255.255.255', usb0: '192.0.2.9' }, '192.0.2.9'],
  [{ enp2s0: '10.0.0.5', wlan0: '192.168.0.5' }, '192.168.0.5'],
  [{ en0: ['2001:db8::5', '192.168.0.5'] }, '192.168.0.5'],
  [{ en0: [CLAT, '2001:db8::5'], utun0: 'fd7a::1' }, '2001:db8::5'],
  [{ docker0: ['172.17.0.1', 'fd00::1'], wlan0: ['169.254.1.1', 'fd12::7'] }, 'fd12::7'],
  [{ eth0: '172.20.10.2/255.255.255.240' }, '172.20.10.2', 'wsl'],
  [{ eth0: '172.17.0.2/255.255.0.0' }, '172.17.0.2', 'linux'],
  [{ eth0: '192.168.1.9', docker0: '172.17.0.1' }, '192.168.1.9', 'container'],
])('of %j, a phone reaches %s', (names, address, system) => {
  const [best] = listOf(names, system);
  expect([best.address, doubtWarning(best)]).toEqual([address, undefined]);
});

test.each([
  [{ en0: CLAT }, 'mac', /192\.0\.0\.2 \(en0\).*IPv6/],
  [{ eth0: [WSL_NAT, 'fd00::9'] }, 'wsl', /172\.28\.5\.9.*WSL/],
  [{ docker0: '172.17.0.1' }, 'linux', /172\.17\.0\.1.*Docker.*Wi-Fi/],
  [{ eth0: '172.17.0.2/255.255.0.0' }, 'container', /container.*--public-url/],
  [{ tailscale0: ['100.70.1.2', 'fd7a::1'] }, 'linux', /100\.70\.1\.2.*VPN/],
  [{ 'Wi-Fi': '169.254.7.7' }, 'windows', /169\.254\.7\.7.*self-assigned/],
  [{ enp0s3: '10.0.2.15' }, 'linux', /virtual machine/],
])('with only %j on %s, there is a warning', (names, system, warning) => {
  expect(doubtWarning(listOf(names, system)[0])).toMatch(warning);
});

test('a server gives out only addresses that it is bound to', () => {
  const all = listOf({ en0: [CLAT, '2001:db8::5'], en5: '10.0.0.5' });
  const given = (bound) => addressesFor(bound, all).map(({ address }) => address);
  expect(given('0.0.0.0')).toEqual(['10.0.0.5', '192.0.0.2']);
  expect(given('2001:db8::5')).toEqual(['2001:db8::5']);
});

test('the choice changes when its address goes, and for a better one only while nobody uses it', () => {
  let names = { eth0: '10.0.0.5' };
  const choice = new AddressChoice(() => listOf(names));
  const after = (now, works) => {
    names = now;
    return [choice.refresh(() => works), choice.current?.address];
  };
  expect(after({ eth0: '10.0.0.5', wlan0: '192.168.0.5' }, true)).toEqual([false, '10.0.0.5']);
  expect(after({ eth0: '10.0.0.5', wlan0: '192.168.0.5' }, false)).toEqual([false, '10.0.0.5']);
  expect(after({ eth0: '10.0.0.5', wlan0: '172.20.10.2' }, false)).toEqual([true, '172.20.10.2']);
  expect(after({}, true)).toEqual([true, undefined]);
  expect(after({ wlan0: '2001:db8::1' }, false)).toEqual([true, '2001:db8::1']);
  expect(after({ wlan0: ['2001:db8::2', '2001:db8::1'] }, false)).toEqual([false, '2001:db8::1']);
  expect(choice.others()).toEqual([]);
});

test.each([
  ['http://localhost:3030/', 'https://t.example.org/', /can't open a deck on localhost/],
  ['http://[::1]:3030/', 'http://10.0.0.5/', /can't open a deck on \[::1\]/],
  ['https://example.org/', 'http://10.0.0.5/', /HTTPS deck/],
  ['http://example.org/', 'http://10.0.0.5/', /Chrome/],
  ['http://10.0.0.9:8000/', 'http://10.0.0.5/', /^$/],
  ['https://example.org/', 'https://t.example.org/', /^$/],
])('a deck at %s with its tag from %s', (deck, root, warning) => {
  expect(hostedDeckWarning(new URL(deck), new URL(root)) ?? '').toMatch(warning);
});
