/** Waiting that also works in a hidden window, where frames never come and timers are slowed. */

/** Tells Deckhand's messages from those by which a deck's framework schedules its work. */
export const OWN_MESSAGE = 'deckhand';

/** Lets queued events, such as `hashchange`, run. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(OWN_MESSAGE);
  });
}

export async function sleep(ms: number): Promise<void> {
  await new Promise((resolve) => setTimeout(resolve, ms));
  // A hidden window runs a timer that was set from a timer only once a minute.
  await nextTask();
}

const QUICK_CHECKS = 4;

/** Whether `condition` came true within about `ms`. */
export async function until(condition: () => unknown, ms: number): Promise<boolean> {
  const deadline = performance.now() + ms;
  for (let checks = 0; !condition(); checks++) {
    if (checks < QUICK_CHECKS) await nextTask();
    else if (checks > QUICK_CHECKS && performance.now() > deadline) return false;
    else await sleep(10);
  }
  return true;
}
