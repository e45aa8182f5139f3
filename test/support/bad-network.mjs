import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * A TCP relay on loopback that misbehaves on request. Set on the result:
 * - `webSockets`: 'refused' or 'swallowed', as by a venue's firewall;
 * - `losesReplyTo`: a pattern; the next request that matches arrives, and its reply never does.
 */
export async function startBadNetwork(targetPort) {
  const links = new Set();
  const network = { webSockets: 'allowed', losesReplyTo: undefined, requests: [] };
  let silent = false;

  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: targetPort, host: '127.0.0.1', noDelay: true });
    const link = { near, far, dead: silent, deaf: false, held: [] };
    links.add(link);
    near.on('data', (bytes) => {
      const text = bytes.toString('latin1');
      if (/^[A-Z]+ \//.test(text)) network.requests.push(text.split('\r')[0]);
      if (/^upgrade: websocket/im.test(text) && network.webSockets !== 'allowed') {
        if (network.webSockets === 'refused') near.end('HTTP/1.1 403 Forbidden\r\n\r\n');
        return;
      }
      if (network.losesReplyTo?.test(text)) [network.losesReplyTo, link.deaf] = [undefined, true];
      if (link.dead) link.held.push(bytes);
      else far.write(bytes);
    });
    far.on('data', (bytes) => link.dead || link.deaf || near.write(bytes));
    near.on('error', () => {}).on('close', () => link.dead || far.destroy());
    far.on('error', () => {}).on('close', () => link.dead || near.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return Object.assign(network, {
    port: server.address().port,
    /** Nothing gets through and nothing is closed, as when a phone loses its access point. */
    goSilent() {
      silent = true;
      for (const link of links) link.dead = true;
    },
    /** New connections work. Those from before stay dead, which is the worst case. */
    comeBack: () => void (silent = false),
    /** Hands the server, late, what was sent during the silence. Resolves to its replies to `pattern`. */
    deliverHeld(pattern) {
      const held = [...links]
        .map((link) => Buffer.concat(link.held))
        .filter((b) => pattern.test(b));
      return Promise.all(
        held.map(async (bytes) => {
          const far = connect(targetPort, '127.0.0.1');
          far.write(bytes);
          const [reply] = await once(far, 'data');
          far.destroy();
          return String(reply).split('\r')[0];
        }),
      );
    },
    close() {
      server.close();
      for (const { near, far } of links) [near, far].forEach((socket) => socket.destroy());
    },
  });
}
