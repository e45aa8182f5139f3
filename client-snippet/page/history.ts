/** Changes the address without adding an entry, so the Back button still leaves the deck. */

/** The page's address with another hash. A bare `#x` would be resolved against its `<base>`. */
export const withHash = (hash: string) => location.href.split('#')[0] + hash;

/** WebKit refuses writes past 100 in 10 s, and Chromium past 200. */
let refused = false;

/** Whether the browser has refused the latest address, so that trying again later may work. */
export const isAddressBehind = () => refused;

/** Returns whether the address is now `url`. */
export function replaceUrl(url: string | URL): boolean {
  const { href, hash } = new URL(url, document.baseURI);
  history.replaceState(history.state, '', href);
  // WebKit's limit on history writes doesn't apply to `location.replace`.
  if (location.href !== href && hash && href === withHash(hash)) location.replace(href);
  refused = location.href !== href;
  return !refused;
}

/**
 * Sets the hash and fires `hashchange` at once, which the browser would do only in a later task.
 */
export function announceHash(hash: string): void {
  const [oldURL, newURL] = [location.href, withHash(hash)];
  if (replaceUrl(newURL)) dispatchEvent(new HashChangeEvent('hashchange', { oldURL, newURL }));
}

/** Runs `move`, and turns the entries that the engine adds meanwhile into replacements. */
export async function withoutNewEntries(move: () => unknown): Promise<void> {
  const { pushState } = history;
  // Assigning `location.hash` can be caught only where the browser has the Navigation API.
  const navigation = window.navigation as Navigation | undefined;
  const replaceInstead = (event: NavigateEvent) => {
    if (event.navigationType !== 'push' || !event.hashChange || event.userInitiated) return;
    event.preventDefault();
    location.replace(event.destination.url);
  };
  history.pushState = (...entry) => history.replaceState(...entry);
  navigation?.addEventListener('navigate', replaceInstead);
  try {
    await move();
  } finally {
    history.pushState = pushState;
    navigation?.removeEventListener('navigate', replaceInstead);
  }
}
