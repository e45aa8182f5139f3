/** The programs that open a tunnel: how each is run, and where its address is in what it prints. */
import { currentSystem } from '../../common/system.js';

export interface TunnelProgram {
  /** What messages call it. The user's own command is never quoted, as it may hold a token. */
  name: string;
  file: string;
  /** Undefined when `file` is a whole command line, to be run by the shell. */
  args: string[] | undefined;
  port: string;
  isAddress(url: URL): boolean;
  /** For a program that prints its address before it has connected. */
  connection?: {
    /** The text that it prints once it has connected. */
    sign: string;
    /** How much longer to wait before the address is given out. */
    settleMs: number;
    /** What to say if it never connects. */
    advice: string;
  };
  /** What to say if there is no such program. */
  whenMissing: string;
}

const DOWNLOADS = 'https://github.com/cloudflare/cloudflared/releases';

function howToInstall(): string {
  const system = currentSystem();
  if (system === 'mac') return `run "brew install cloudflared", or get it from ${DOWNLOADS}`;
  if (system !== 'windows') return `install its package from ${DOWNLOADS}`;
  return 'run "winget install --id Cloudflare.cloudflared", then open a new terminal';
}

/** `local` is this server's root on this machine. */
export function cloudflared(local: URL): TunnelProgram {
  return {
    name: 'cloudflared',
    file: 'cloudflared',
    args: [
      'tunnel',
      ...['--url', local.origin],
      '--no-autoupdate',
      // Read no configuration file, since ingress rules in it would win over --url.
      '--config=',
      // A quick tunnel otherwise insists on QUIC, and many venues block UDP.
      ...['--protocol', 'http2'],
      // The certificate doesn't name a loopback address.
      ...(local.protocol === 'https:' ? ['--no-tls-verify'] : []),
    ],
    port: portOf(local),
    // It prints Cloudflare's terms first, and its API's address when that can't be reached.
    isAddress: ({ hostname }) => /^(?!api\.).+\.trycloudflare\.com$/.test(hostname),
    connection: {
      sign: 'Registered tunnel connection',
      // The new name takes a moment to exist, and a lookup made too early is cached as a failure.
      settleMs: 4_000,
      advice: "this network may block outgoing port 7844, which it needs, so try a phone's hotspot",
    },
    whenMissing: `--tunnel needs cloudflared, which is not on PATH; ${howToInstall()}.`,
  };
}

/** Tunnel programs often print their own website before the tunnel's address. */
const TOOLS_SITE =
  /^(www|api|admin|dashboard|docs|developers|login)\.|^(github\.com|twitter\.com|x\.com|ngrok\.com|localhost\.run|pinggy\.io|tailscale\.com)$/;

export function tunnelCommand(command: string, local: URL): TunnelProgram {
  const port = portOf(local);
  const isThisServer = (url: URL) =>
    portOf(url) === port && [local.hostname, 'localhost', '127.0.0.1'].includes(url.hostname);
  return {
    name: 'The tunnel command',
    file: command.replaceAll('{port}', port),
    args: undefined,
    port,
    isAddress: (url) => !isThisServer(url) && !TOOLS_SITE.test(url.hostname),
    whenMissing: 'There is no shell to run --tunnel-command in; use --public-url instead.',
  };
}

const portOf = ({ port, protocol }: URL) => port || (protocol === 'https:' ? '443' : '80');
