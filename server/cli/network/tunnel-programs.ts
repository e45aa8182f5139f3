/** The programs that open a tunnel: how each is run, and where its address is in what it prints. */
import { currentSystem } from '../../common/system.js';

export interface TunnelProgram {
  /** For messages. A command of the user's is never quoted, as it may hold a token. */
  name: string;
  file: string;
  /** Undefined for a line that the shell reads. */
  args: string[] | undefined;
  port: string;
  isAddress(url: URL): boolean;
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
      // No file, since ingress rules in the user's own would win over --url.
      '--config=',
      // A quick tunnel otherwise insists on QUIC, and many venues block UDP.
      ...['--protocol', 'http2'],
      // The certificate doesn't name a loopback address.
      ...(local.protocol === 'https:' ? ['--no-tls-verify'] : []),
    ],
    port: portOf(local),
    // It prints Cloudflare's terms first, and its API's address when that can't be reached.
    isAddress: ({ hostname }) => /^(?!api\.).+\.trycloudflare\.com$/.test(hostname),
    whenMissing: `--tunnel needs cloudflared, which is not on PATH; ${howToInstall()}.`,
  };
}

/** A tool's own site, which its greeting names before the tunnel's address. */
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
