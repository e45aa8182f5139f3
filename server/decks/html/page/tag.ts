import { escapeHtml } from '../../../common/text.js';
import type { FileSource } from '../files/file-source.js';
import { insertion, type Edit } from './edits.js';
import { attribute, type Element, type Markup } from './html.js';
import { admitSnippet } from './policy.js';

/** How the tag gets into one page. Only its address differs from request to request. */
export interface TagPlan {
  at: number;
  attributes: string;
  /** The author's `data-room` attribute with a space before it, or nothing. */
  room: string;
  /** Take out the author's own tags, and amend the page's policy. */
  edits: Edit[];
}

/**
 * Engines rewrite the address, and a page may send no Referer. So a presenter's copy passes its
 * ticket on by itself when it asks for Markdown, which also keeps a viewer's cached copy out.
 */
const PASS_TICKET_ON = `<script>(function () {
  var ticket = new URLSearchParams(location.search).get('deckhand-copy');
  if (!ticket) return;
  function withTicket(address) {
    var url = new URL(address, document.baseURI);
    if (url.origin !== location.origin) return address;
    url.searchParams.set('deckhand-copy', ticket);
    return url.href;
  }
  var open = XMLHttpRequest.prototype.open, fetch = window.fetch;
  XMLHttpRequest.prototype.open = function (method, address) {
    arguments[1] = withTicket(address);
    return open.apply(this, arguments);
  };
  window.fetch = function (input, options) {
    return fetch.call(window, input instanceof Request ? input : withTicket(input), options);
  };
})()</script>`;

export function tagEdits(plan: TagPlan, root: string, passTicketOn: boolean): Edit[] {
  const tag = `<script src="${escapeHtml(root)}client.js" ${plan.attributes}></script>`;
  return [insertion(plan.at, passTicketOn ? PASS_TICKET_ON + tag : tag), ...plan.edits];
}

/**
 * Plans the tag's insertion. The page's own tags are removed, since one with a dead address would
 * hold up the page, but their `data-` attributes are kept.
 */
export function planTag(markup: Markup, ownTags: Element[], isXml: boolean): TagPlan {
  const { edits, nonce } = admitSnippet(markup);
  const attributes = new Map([['data-deckhand', isXml ? 'data-deckhand=""' : 'data-deckhand']]);
  if (nonce) attributes.set('nonce', `nonce="${nonce}"`);
  for (const tag of ownTags) {
    for (const { name } of tag.attrs) {
      const span = markup.attributeSpan(tag, name);
      if (!span || !name.startsWith('data-') || attributes.has(name)) continue;
      attributes.set(name, markup.source.slice(span.start, span.end));
    }
    const whole = markup.span(tag.sourceCodeLocation);
    if (whole) edits.push(whole);
  }
  const room = attributes.has('data-room') ? ` ${attributes.get('data-room')}` : '';
  attributes.delete('data-room');
  return { at: placeForTag(markup), attributes: [...attributes.values()].join(' '), room, edits };
}

/** First in the head, ahead of the engine, but behind the doctype and a leading charset. */
function placeForTag(markup: Markup): number {
  let place = 0;
  for (const node of markup.nodes) {
    if ('tagName' in node) {
      const isCharset = /charset/i.test(
        node.tagName === 'meta' ? node.attrs.map(({ name, value }) => name + value).join() : '',
      );
      if (!isCharset && !/^(html|head)$/.test(node.tagName)) break;
      place = markup.span(node.sourceCodeLocation?.startTag)?.end ?? place;
    } else if (node.nodeName === '#documentType') {
      place = markup.span(node.sourceCodeLocation)?.end ?? place;
    } else if ('value' in node && node.value.trim()) break;
  }
  return place;
}

/**
 * Finds the page's own Deckhand tags. The name is not enough, as other products have a `client.js`
 * too, such as comment widgets and reveal.js multiplex.
 */
export async function findOwnTags(
  markup: Markup,
  base: URL,
  files: FileSource,
): Promise<Element[]> {
  const tags: Element[] = [];
  for (const script of markup.named('script')) {
    const address = attribute(script, 'src') ?? '';
    if (!/(^|\/)client\.js([?#]|$)/.test(address) || !URL.canParse(address, base.href)) continue;
    const url = new URL(address, base);
    const names = script.attrs.map(({ name }) => name).join(' ');
    const isMarked = /\bdata-(deckhand|room|hash)\b/.test(names);
    const { kind } = await files.find(url);
    const isPlain = !/\b(data-|repo\b|integrity\b)/.test(names) && !/multiplex/i.test(address);
    const isAtRoot = url.pathname === '/client.js' && kind !== 'file';
    const isLikely = isAtRoot || (kind === 'elsewhere' && /deckhand/i.test(address));
    if (isMarked || (isPlain && isLikely)) tags.push(script);
  }
  return tags;
}
