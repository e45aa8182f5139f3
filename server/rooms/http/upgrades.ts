import type { IncomingMessage } from 'node:http';
import type { Server } from 'node:net';
import type { Duplex } from 'node:stream';
import type { PicaronesTransport } from '../transports/picarones.js';
import type { PublicAddress } from './public-address.js';
import { SOCKET_IO_PATH, type SocketServer } from '../sockets/socket-server.js';

/** Sends each WebSocket to its transport. Returns the function that stops doing so. */
export function routeUpgrades(
  server: Server,
  publicAddress: PublicAddress,
  sockets: SocketServer,
  picarones: PicaronesTransport,
) {
  const route = (request: IncomingMessage, wire: Duplex, head: Buffer) => {
    const [asked, mountPath] = [request.url ?? '/', publicAddress.mountPath()];
    const url = mountPath
      ? publicAddress.withoutPrefix(asked, mountPath)
      : (publicAddress.withoutPrefix(asked) ?? asked);
    // A host app that has WebSockets of its own keeps every path that isn't clearly Deckhand's.
    const isShared = server.listenerCount('upgrade') > 1;
    if (url?.startsWith(`${SOCKET_IO_PATH}/`)) {
      request.url = url;
      sockets.upgrade(request, wire, head);
    } else if (url && (!isShared || mountPath || url.startsWith('/picarones'))) {
      picarones.upgrade(request, wire, head);
    } else if (!isShared) {
      wire.destroy();
    }
  };
  server.on('upgrade', route);
  return () => void server.off('upgrade', route);
}
