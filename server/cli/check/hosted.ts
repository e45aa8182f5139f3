/** What a deck on another site needs, since Deckhand can't change it on its way. */
import type { Page } from '../../decks/html/page/page.js';
import { connectSources, parsePolicy, scriptSources } from '../../decks/html/page/policy.js';
import { quoted } from '../../common/text.js';
import { problem, warning, type Finding } from '../trial-run/findings.js';
import { isOnOwnMachine } from './network.js';

/** A tag under a sub-path can't be told from another product's, so the server's address decides. */
export function tagOf({ ownTags, references }: Page, server: URL | undefined): URL | undefined {
  const candidates = references
    .filter(({ use, url }) => use === 'script' && url.pathname.endsWith('/client.js'))
    .map(({ url }) => url);
  const tags = [...ownTags.map(({ url }) => url), ...candidates];
  return tags.find((url) => server && url.href.startsWith(server.href)) ?? tags[0];
}

export function hostingFindings(page: Page, headers: Headers, server: URL | undefined): Finding[] {
  const inHeader = headers.get('Content-Security-Policy')?.split(',') ?? [];
  return [
    ...tagFindings(page, server, [...inHeader, ...page.policies]),
    ...framingFindings(page.file.url, headers.get('X-Frame-Options'), inHeader, server),
  ];
}

function tagFindings(page: Page, server: URL | undefined, policies: string[]): Finding[] {
  const tag = tagOf(page, server);
  const wanted = `<script src="${server?.href ?? 'http://SERVER/'}client.js"></script>`;
  if (!tag) {
    return [
      problem({ what: "The page has no Deckhand tag, so it won't follow", fix: `add ${wanted}` }),
    ];
  }
  const subject = `The tag's address, ${quoted(tag.href)},`;
  const findings: Finding[] = [];
  if (server && !tag.href.startsWith(server.href)) {
    findings.push(problem({ what: `${subject} is not this server's`, fix: `use ${wanted}` }));
  } else if (isOnOwnMachine(tag) && !isOnOwnMachine(page.file.url)) {
    const fix = "use an address that they can reach, such as the one in Deckhand's banner";
    findings.push(problem({ what: `${subject} means each viewer's own device`, fix }));
  }
  if (page.file.url.protocol === 'https:' && tag.protocol === 'http:') {
    const what = `${subject} is mixed content: an HTTPS page can't load a script over plain HTTP`;
    const fix = "serve the deck's folder with Deckhand, or put Deckhand behind HTTPS";
    findings.push(problem({ what, fix }));
  }
  const isBlocked = policies.map(parsePolicy).some((policy) => {
    const scripts = scriptSources(policy);
    const usesNonce = scripts?.some((source) => source.startsWith("'nonce-"));
    const lists = [usesNonce ? undefined : scripts, connectSources(policy)];
    return lists.some((sources) => !allows(sources, tag, page.file.url));
  });
  if (isBlocked) {
    const what = "The page's Content-Security-Policy blocks Deckhand";
    const socket = tag.origin.replace('http', 'ws');
    const fix = `add ${tag.origin} to script-src, and both that and ${socket} to connect-src`;
    findings.push(problem({ what, fix }));
  }
  return findings;
}

function framingFindings(
  page: URL,
  frameOptions: string | null,
  policies: string[],
  server: URL | undefined,
): Finding[] {
  const what = 'The remote will have no previews or notes, because';
  if (server?.protocol === 'https:' && page.protocol === 'http:') {
    return [
      warning({
        what: `${what} a plain HTTP frame is mixed content in it`,
        fix: 'host the deck on HTTPS',
      }),
    ];
  }
  const ancestors = policies
    .map((text) => parsePolicy(text).get('frame-ancestors'))
    .filter(Boolean);
  const remote = server ?? new URL('http://deckhand.invalid');
  const byHeader = /deny/i.test(frameOptions ?? '') ? ["'none'"] : ["'self'"];
  const lists =
    ancestors.length === 0 && /deny|sameorigin/i.test(frameOptions ?? '') ? [byHeader] : ancestors;
  if (lists.every((sources) => allows(sources, remote, page))) return [];
  const fix =
    "allow Deckhand's address in frame-ancestors and drop X-Frame-Options, or serve the deck's folder with Deckhand";
  return [warning({ what: `${what} the site forbids framing`, fix })];
}

/**
 * Whether a policy's sources allow an address. It compares only the host, so it may wrongly say
 * yes.
 */
function allows(sources: string[] | undefined, target: URL, page: URL): boolean {
  return (
    sources?.some((source) => {
      if (source === "'self'") return target.origin === page.origin;
      if (source === '*' || source === 'http:' || source === target.protocol) return true;
      const host = source.replace(/^\w+:\/\//, '').replace(/[:/].*/, '');
      return host.startsWith('*')
        ? target.hostname.endsWith(host.slice(1))
        : host === target.hostname;
    }) ?? true
  );
}
