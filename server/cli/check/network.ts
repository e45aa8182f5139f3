/** Words the findings about files that come from other sites. */
import type { Dependencies } from '../../decks/html/dependencies.js';
import { isEveryInterface, isLoopback } from '../../common/addresses.js';
import { quoted } from '../../common/text.js';
import { problem, warning, type Finding } from '../trial-run/findings.js';
import { isCounter } from '../../decks/rehearsal/traffic.js';
import { shortened } from '../../decks/rehearsal/views.js';

/** The slides work without files from these font services, and at most look a little different. */
const FONTS = /^fonts\.|(^|\.)typekit\.net$/;
const GOOGLE_CODE = /(^|\.)googlecode\.com$/;

export interface ForeignFile {
  url: URL;
  /** The file that names it, if the source says. */
  from?: string;
  /** Written with `http:`, and not left to the page's own scheme. */
  isPlain: boolean;
  /** The slides are whole without it. */
  isMinor: boolean;
  /** An embedded page or a live connection, of which no copy can be made. */
  isLive: boolean;
  /** Why it did not arrive in the rehearsal. */
  failure?: string;
}

export interface Hosting {
  isHttps: boolean;
  isPageOnLoopback?: boolean;
  /** The command that saves a copy. A deck hosted elsewhere has none. */
  offlineCommand?: string;
}

export const isOnOwnMachine = ({ hostname }: URL): boolean =>
  isLoopback(hostname) || isEveryInterface(hostname);

export function fromElsewhere(file: ForeignFile, hosting: Hosting): Finding {
  const { url, from, isPlain, isLive, failure } = file;
  const subject = shortened(url.href, 200);
  const named = quoted(subject) + (from ? ` (in ${quoted(from)})` : '');
  const isMinor = file.isMinor || FONTS.test(url.hostname) || isCounter(url);
  const finding = (what: string, fix: string, level = isMinor ? warning : problem) =>
    level({ what: `${named} ${what}`, fix, subject });
  const byHand = "a copy in the deck's folder, and give it a relative address";

  if (GOOGLE_CODE.test(url.hostname)) {
    return finding('is on Google Code, which has closed', `put ${byHand}`, problem);
  }
  if (failure && !failure.startsWith('ERR_')) {
    const what = /^\d+$/.test(failure) ? `answers ${failure}` : `is refused, as ${failure}`;
    return finding(`is on another site, and ${what}`, `correct its address, or put ${byHand}`);
  }
  const save = hosting.offlineCommand
    ? `while you have the internet, run ${hosting.offlineCommand}`
    : `put ${byHand}`;
  const fix = isCounter(url)
    ? 'nothing, since it only counts visitors'
    : isLive
      ? 'show a local video, screenshot or copy instead'
      : save;

  if (isOnOwnMachine(url)) {
    const what = "is on your own machine, where viewers can't reach it";
    return finding(what, fix, hosting.isPageOnLoopback ? warning : undefined);
  }
  if (isPlain && hosting.isHttps) {
    const what = "is mixed content: an HTTPS page can't load it from the internet over plain HTTP";
    return finding(what, `${fix}, or at least use https://`);
  }
  const mixed = isPlain ? '; over HTTPS it would also be blocked as mixed content' : '';
  const what = `loads from the internet, so it fails if the venue's Wi-Fi does${mixed}`;
  return { ...finding(what, fix), cause: 'internet' };
}

/** html5slides adds its own stylesheet, from a host that no longer exists. */
export function deadStylesheetHost({ entry }: Dependencies): Finding[] {
  const prefixes = entry.ownScripts.flatMap(({ html5slidesPrefixes }) => html5slidesPrefixes);
  if (prefixes.length === 0 || prefixes.some((prefix) => !prefix.includes('googlecode'))) return [];
  return [
    problem({
      what: 'html5slides loads styles.css from html5slides.googlecode.com, which has closed, so the slides stay blank',
      fix: `put styles.css and prettify.js beside the deck, and add <script>PERMANENT_URL_PREFIX = './';</script> after slides.js`,
    }),
  ];
}
