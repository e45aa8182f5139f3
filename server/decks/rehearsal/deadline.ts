/** The page has stopped answering, or has crashed. */
export class HangError extends Error {}

/**
 * Rejects with a `HangError` after `ms`. Playwright's own timeouts don't cover a page that is stuck
 * in a loop.
 */
export async function within<Value>(ms: number, work: Promise<Value>): Promise<Value> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new HangError()), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}
