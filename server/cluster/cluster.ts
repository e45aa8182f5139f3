import { EventEmitter } from 'node:events';
import { createAdapter } from '@socket.io/redis-adapter';
import type { Redis } from 'ioredis';
import type { Server } from 'socket.io';
import type { Logger } from '../log.js';
import { RedisStore } from '../store/redis-store.js';
import type { Bus } from './bus.js';
import { connectRedis } from './redis-connection.js';

const NEWS = 'deckhand';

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
  const heard = new EventEmitter();
  let connected: Server | undefined;

  return {
    store: new RedisStore(commands, log, () => subscriber.disconnect()),
    bus: {
      publish: (kind, message) => connected?.serverSideEmit(NEWS, kind, message),
      on: (kind, hear) => heard.on(kind, hear),
    },
    async connect(io) {
      // Channels, unlike keys, are shared by all of a Redis server's databases.
      const key = `deckhand:${commands.options.db ?? 0}`;
      io.adapter(createAdapter(forgiving(commands), forgiving(subscriber), { key }));
      io.on(NEWS, (kind: string, message: unknown) => heard.emit(kind, message));
      connected = io;
      // Redis answers in order, so by its answer the adapter has subscribed.
      await subscriber.ping();
    },
  };
}

/** The adapter ignores the promises it gets, so one that failed would end the process. */
function forgiving(redis: Redis): Redis {
  return new Proxy(redis, {
    get(target, name) {
      const member: unknown = Reflect.get(target, name);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]) => {
        const result: unknown = member.apply(target, args);
        return result instanceof Promise ? result.catch(() => undefined) : result;
      };
    },
  });
}
