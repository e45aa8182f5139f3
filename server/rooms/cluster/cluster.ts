import { EventEmitter } from 'node:events';
import { createAdapter } from '@socket.io/redis-adapter';
import type { Redis } from 'ioredis';
import type { Server } from 'socket.io';
import type { Logger } from '../../common/log.js';
import { RedisStore } from '../store/redis-store.js';
import { printable } from '../../common/text.js';
import type { Bus } from './bus.js';
import { connectRedis } from './redis-connection.js';

const NEWS = 'deckhand';
const PING_EVERY_MS = 1_000;

export interface Cluster {
  store: RedisStore;
  bus: Bus;
  /** Starts the bus, which travels through Socket.IO's Redis adapter. */
  connect(io: Server): Promise<void>;
}

export async function joinCluster(url: string, log: Logger): Promise<Cluster> {
  const commands = await connectRedis(url);
  const subscriber = await connectRedis(url).catch((error: unknown) => {
    commands.disconnect();
    throw error;
  });
  // The subscriber only listens, so without these it would notice neither silence nor a failover.
  const pinger = setInterval(() => subscriber.ping().catch(() => {}), PING_EVERY_MS).unref();
  commands.on('ready', () => subscriber.status === 'ready' && subscriber.disconnect(true));
  const stopListening = () => {
    clearInterval(pinger);
    subscriber.disconnect();
  };
  const heard = new EventEmitter();
  let connected: Server | undefined;
  const reported = new Set<string>();
  const report = (error: unknown) => {
    // The store reports outages, so only a refusal by Redis itself is reported here.
    const why = error instanceof Error && error.name === 'ReplyError' && printable(error.message);
    if (!why || reported.has(why)) return;
    reported.add(why);
    log.warn(
      `Redis refuses this server's messages (${why}), so moves reach other servers up to a second late, and pointers not at all; give its user the channels "&deckhand:*" and the commands "+@pubsub".`,
    );
  };

  return {
    store: new RedisStore(commands, log, stopListening),
    bus: {
      publish: (kind, message) => connected?.serverSideEmit(NEWS, kind, message),
      on: (kind, hear) => heard.on(kind, hear),
    },
    async connect(io) {
      // Channels, unlike keys, are shared by all of a Redis server's databases.
      const key = `deckhand:${commands.options.db ?? 0}`;
      io.adapter(
        createAdapter(forAdapter(commands, report), forAdapter(subscriber, report), { key }),
      );
      io.on(NEWS, (kind: string, message: unknown) => heard.emit(kind, message));
      connected = io;
      // Redis answers in order, so once this ping is answered, the adapter has subscribed.
      await subscriber.ping();
    },
  };
}

/**
 * Wraps a connection for Socket.IO's adapter. The adapter ignores the promises that it gets, so a
 * rejected one would end the process. It also subscribes only once, and ioredis's own resubscribing
 * forgets the channels when a connection ends twice in quick succession.
 */
function forAdapter(redis: Redis, report: (error: unknown) => void): Redis {
  return new Proxy(redis, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => {
        const call = () => {
          const result: unknown = member.apply(target, args);
          return result instanceof Promise ? result.catch(report) : result;
        };
        if (name === 'subscribe' || name === 'psubscribe') target.on('ready', call);
        return call();
      };
    },
  });
}
