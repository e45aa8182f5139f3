import { isIP } from 'node:net';
import { Redis } from 'ioredis';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import { printable } from '../../common/text.js';

const TIMEOUT_MS = 2_000;
/** A connection is replaced when a command has had no answer for this long. */
const SILENCE_MS = 3_000;
const RETRY_MS = 250;

/** Opens a connection whose commands fail at once while Redis is away, and are never sent late. */
export async function connectRedis(url: string): Promise<Redis> {
  const address = URL.parse(url);
  if (
    !address?.host ||
    !/^rediss?:$/.test(address.protocol) ||
    !/^\/?\d*$/.test(address.pathname)
  ) {
    // The URL isn't repeated, as it may hold a password.
    throw new SetupError('The Redis address is not valid; write it like redis://localhost:6379.');
  }
  // Hosted services pick the certificate or the database by the TLS server name, which must not be
  // an IP address.
  const isNamed = address.protocol === 'rediss:' && !isIP(address.hostname.replace(/[[\]]/g, ''));
  const redis = new Redis(url, {
    ...(isNamed && { tls: { servername: address.hostname } }),
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    autoResubscribe: false,
    maxRetriesPerRequest: 0,
    connectTimeout: 2 * TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
    socketTimeout: SILENCE_MS,
    keepAlive: 5_000,
    // After a failover this connection leads to a replica, and a new one to the new primary.
    reconnectOnError: ({ message }) => /\bREADONLY\b/.test(message),
    retryStrategy: () => RETRY_MS,
  });
  let firstError: unknown;
  redis.on('error', (error) => (firstError ??= error));
  try {
    await redis.connect();
    await redis.ping();
    if (firstError) throw firstError;
    return redis;
  } catch (error) {
    redis.disconnect();
    const cause = firstError ?? error;
    const why = printable(errorCode(cause) ?? errorMessage(cause)).replace(/\.$/, '');
    throw new SetupError(
      `Redis at ${printable(address.host)} can't be reached (${why}); start it, or check the address and password in --redis.`,
    );
  }
}
