/** Joins what the source names with what the browser asked for, and reports each file once. */
import type { Load } from '../../decks/html/dependencies.js';
import { LOCAL_ORIGIN, type Folder } from '../../decks/html/files/folder.js';
import { rootFix, whyUnserved } from '../../decks/html/unserved.js';
import type { OfflineCopy } from '../../decks/offline/copy.js';
import { quoted } from '../../common/text.js';
import { problem, warning, type Finding } from '../trial-run/findings.js';
import { fromElsewhere, type ForeignFile, type Hosting } from './network.js';
import type { Rehearsal } from '../trial-run/index.js';
import { isFromElsewhere } from '../trial-run/used-loads.js';
import { isLive, type Fetch } from '../../decks/rehearsal/traffic.js';
import type { Source } from './source.js';

export interface Loads {
  findings: Finding[];
  own: number;
  fromInternet: string[];
}

const MINOR_TYPES = /^(font|ping|manifest|other)$/;

const isNeeded = ({ use }: Load) => use !== 'optional' && use !== 'font';

const withoutScheme = ({ host, pathname, search }: URL) => host + pathname + search;

export async function judgeLoads(
  source: Source,
  rehearsal: Rehearsal | undefined,
  hosting: Hosting,
  copy: OfflineCopy | undefined,
): Promise<Loads> {
  const { own, viewer, origin } = rehearsal ?? {};
  const fetches = (viewer ?? own)?.tab.traffic.fetches ?? [];
  const ours = fetches.filter(({ url }) => url.origin === origin);
  // A viewer that stopped early has not asked for everything.
  const alone = viewer?.ending === 'end' ? [] : (own?.tab.traffic.fetches ?? []);
  const theirs = [
    ...fetches.filter(({ url }) => url.origin !== origin),
    ...alone.filter(({ url }) => url.origin !== own?.tab.origin && !copy?.has(url)),
  ];
  const wasThorough =
    viewer?.ending === 'end' &&
    viewer.steps > 1 &&
    !fetches.some(({ type, failure }) => failure && /^(script|stylesheet)$/.test(type));
  /** A stylesheet names pictures and fonts for parts that this deck may not have. */
  const isSpare = (load: Load) => wasThorough && load.from.name.endsWith('.css');

  const foreign = new Map<string, ForeignFile>();
  const findings: Finding[] = [];
  const explained = new Set<string>();
  for (const load of source.loads) {
    const { url, written, from, use } = load;
    if (isFromElsewhere(load)) {
      const wasAsked = theirs.some((fetch) => withoutScheme(fetch.url) === withoutScheme(url));
      if (!wasAsked && (copy?.has(url) || isSpare(load))) continue;
      const [isPlain, isMinor] = [/^http:/i.test(written), !isNeeded(load)];
      const file = { url, from: from.name, isPlain, isMinor, isLive: use === 'frame' };
      foreign.set(withoutScheme(url), file);
      continue;
    }
    const asked = ours.filter((fetch) => fetch.url.pathname === url.pathname);
    const hasArrived = load.found.kind === 'missing' && asked.some(({ failure }) => !failure);
    if (hasArrived || (asked.length === 0 && isSpare(load) && url.protocol !== 'file:')) continue;
    const reasons = await whyUnserved(load, source.folder);
    if (reasons.length > 0) explained.add(url.pathname);
    const level = isNeeded(load) ? problem : warning;
    findings.push(...reasons.map((advice) => level({ ...advice, subject: written.slice(0, 200) })));
  }

  for (const fetch of theirs) {
    const { url, type, failure } = fetch;
    const isMinor = MINOR_TYPES.test(type) || fetch.method !== 'GET';
    // The rehearsal runs on plain HTTP, where `//host` also loads as `http://host`. So the files'
    // text is searched to see which was written.
    const isPlain = !!rehearsal?.received.some(({ text }) => text.includes(`http://${url.host}`));
    const seen = { url, isPlain, isMinor, isLive: isLive(fetch) };
    foreign.set(withoutScheme(url), { ...seen, ...foreign.get(withoutScheme(url)), failure });
  }
  for (const fetch of ours.filter(({ url, failure }) => failure && !explained.has(url.pathname))) {
    findings.push(await failedFile(fetch, source.folder));
  }
  // A group is reported in the words of its first finding, so files without a mixed-content remark come first.
  const files = [...foreign.values()].sort((a, b) => Number(a.isPlain) - Number(b.isPlain));
  const named = source.loads.filter(({ found }) => found.kind === 'file').map(({ url }) => url);
  const loaded = ours.filter(({ failure, type }) => !failure && type !== 'document');
  const paths = [...named, ...loaded.map(({ url }) => url)].map(({ pathname }) => pathname);
  return {
    findings: [...files.map((file) => fromElsewhere(file, hosting)), ...findings],
    own: new Set(paths.filter((path) => !path.includes('/_deckhand/'))).size + 1,
    fromInternet: files.map(({ url }) => url.href),
  };
}

/** Explains why one of the deck's own files, whose address a script computed, did not arrive. */
async function failedFile({ url, type, failure }: Fetch, folder?: Folder): Promise<Finding> {
  const subject = url.pathname.slice(1);
  const found = await folder?.find(new URL(url.pathname, LOCAL_ORIGIN));
  if (folder && found?.kind === 'file' && failure === '404') {
    const { needsReference, path = '' } = found.file;
    const what = `${quoted(subject)} is loaded by a script, but is not served, as the deck doesn't name it`;
    const naming = `name it in the page with <link rel="prefetch" href="${url.pathname}">`;
    return problem({ what, fix: needsReference ? await rootFix(folder, path) : naming, subject });
  }
  // Scripts often try for a file that they can do without.
  const isOptional = MINOR_TYPES.test(type) || /^(xhr|fetch)$/.test(type);
  const level = isOptional && found?.kind !== 'withheld' ? warning : problem;
  const why =
    found?.kind === 'withheld'
      ? `is not served, because ${found.why}`
      : `does not arrive (${failure})`;
  const what = `${quoted(subject)} is asked for as the deck runs, and ${why}`;
  const fix = "put it in the deck's folder under an ordinary name, or correct the address";
  return level({ what, fix, subject });
}
