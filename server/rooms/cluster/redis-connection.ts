import { Redis } from 'ioredis';
import { errorCode, errorMessage, SetupError } from '../../common/errors.js';
import { printable } from '../../common/text.js';

const TIMEOUT_MS = 2_000;
const RETRY_MS = 250;

/** A connection that fails at once while Redis is away, and never sends a command late. */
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
  const redis = new Redis(url, {
    lazyConnect: true,
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    connectTimeout: 2 * TIMEOUT_MS,
    commandTimeout: TIMEOUT_MS,
    keepAlive: 5_000,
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
