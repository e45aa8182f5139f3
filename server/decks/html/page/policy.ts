/** Lets the snippet through a page's own Content-Security-Policy, changing as little as it can. */
import { randomBytes } from 'node:crypto';
import type { Edit } from './edits.js';
import { attribute, parentOf, type Element, type Markup } from './html.js';

type Policy = Map<string, string[]>;

/** Each list is in the order in which a browser falls back. */
const FOR_SCRIPTS = ['script-src-elem', 'script-src', 'default-src'];
const FOR_CONNECTIONS = ['connect-src', 'default-src'];

export function parsePolicy(text: string): Policy {
  const policy: Policy = new Map();
  for (const directive of text.split(';')) {
    const [name, ...sources] = directive.trim().split(/\s+/);
    if (name && !policy.has(name.toLowerCase())) policy.set(name.toLowerCase(), sources);
  }
  return policy;
}

export const scriptSources = (policy: Policy): string[] | undefined =>
  FOR_SCRIPTS.map((name) => policy.get(name)).find(Boolean);

export const connectSources = (policy: Policy): string[] | undefined =>
  FOR_CONNECTIONS.map((name) => policy.get(name)).find(Boolean);

export const policyTags = (markup: Markup): Element[] =>
  markup
    .named('meta')
    .filter((meta) => attribute(meta, 'http-equiv')?.toLowerCase() === 'content-security-policy')
    .filter((meta) => parentOf(meta)?.tagName === 'head');

const has = (sources: string[], pattern: RegExp) => sources.some((source) => pattern.test(source));
const SELF = /^('self'|\*)$/i;

/**
 * Edits the page's policies. The snippet's tag comes before any of them, so only what the snippet
 * loads and connects to later has to be allowed.
 */
export function admitSnippet(markup: Markup): { edits: Edit[]; nonce?: string } {
  let nonce: string | undefined;
  const edits = policyTags(markup).flatMap((meta) => {
    const policy = parsePolicy(attribute(meta, 'content') ?? '');
    // On plain HTTP this would send every request of the deck to an HTTPS port that isn't there.
    let changed = policy.delete('upgrade-insecure-requests');
    const allow = (name: string, sources: string[], source: string) => {
      if (sources.includes(source)) return;
      policy.set(name, [...sources.filter((other) => !/^'none'$/i.test(other)), source]);
      changed = true;
    };

    const scripts = scriptSources(policy);
    if (scripts) {
      const name = policy.has('script-src-elem') ? 'script-src-elem' : 'script-src';
      const own = /'nonce-([\w+/=-]+)'/.exec(scripts.join(' '))?.[1];
      // A nonce would switch off 'unsafe-inline', so one is only added where that is off already.
      if (own ?? has(scripts, /^'strict-dynamic'$/i)) {
        nonce ??= own ?? randomBytes(16).toString('hex');
        allow(name, scripts, `'nonce-${nonce}'`);
      } else if (!has(scripts, SELF)) allow(name, scripts, "'self'");
    }
    const connections = connectSources(policy);
    if (connections && !has(connections, SELF)) allow('connect-src', connections, "'self'");

    const span = markup.attributeSpan(meta, 'content');
    const content = [...policy].map((directive) => directive.flat().join(' ')).join('; ');
    const text = `content="${content.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"`;
    return changed && span ? [{ ...span, text }] : [];
  });
  return { edits, nonce };
}
