/** What changes in a served page when the deck has an offline copy. */
import { escapeHtml } from '../../common/text.js';
import { importMap } from './import-map.js';
import { replaceAttributes, replaceTags, type Rewriter, type Tag } from './rewriter.js';

export const SCRIPT_PATH = '_deckhand/offline.js';

/**
 * Matches a whole page. A fragment is left alone, since it is rewritten when a script inserts it.
 */
const DOCUMENT = /<(!doctype|html|head|body|title)\b|\bdata-deckhand\b/i;

const isImportMap = ({ name, start }: Tag) =>
  name === 'script' && /\stype\s*=\s*["']?importmap\b/i.test(start);
const isPolicy = ({ name, start }: Tag) => name === 'meta' && /security-policy/i.test(start);
const staysFirst = (tag: Tag) => /^(html|head|meta)$/.test(tag.name) && !isPolicy(tag);

/** The deck's own stylesheets are rewritten too, so their digests no longer fit. */
const isOwnStylesheet = ({ name, start }: Tag) =>
  name === 'link' && /stylesheet/i.test(start) && !/\shref\s*=\s*["']?(https?:)?\/\//i.test(start);

/**
 * Adds 'self' to a Content-Security-Policy, since files from other sites now come from this one.
 */
const allowingSelf = (policy: string) =>
  policy.replace(
    /((?:^|;)\s*(?:default|script|style|img|font|media|connect)-src(?:-elem)?)(\s[^]*?)(?=;\s*[a-z-]+(?:\s|$)|;?\s*$)/gi,
    (whole, name: string, sources: string) =>
      /self|none/i.test(sources) ? whole : `${name} &#39;self&#39;${sources}`,
  );

export function rewritePage(html: string, root: string, rewriter: Rewriter, scripts: URL[]) {
  if (!DOCUMENT.test(html)) return html;
  let needsMap = scripts.length > 0;
  const rewritten = replaceTags(html, (tag) => {
    const edit = (attribute: string, change: (value: string) => string) =>
      replaceAttributes(tag.start, (name, value) => (name === attribute ? change(value) : value));
    if (isPolicy(tag)) return edit('content', allowingSelf);
    if (isOwnStylesheet(tag)) return edit('integrity', () => '');
    if (!needsMap || !isImportMap(tag)) return rewriter.tag(tag);
    try {
      const merged = tag.start + importMap(scripts, root, tag.text);
      // Most browsers accept only one import map, so no second one is added.
      needsMap = false;
      return merged;
    } catch {
      return rewriter.tag(tag);
    }
  });

  let additions = `<script src="${escapeHtml(root)}${SCRIPT_PATH}"></script>`;
  if (needsMap) additions += `<script type="importmap">${importMap(scripts, root)}</script>`;
  return replaceTags(rewritten, (tag) => {
    if (!additions || staysFirst(tag)) return tag.start + tag.text;
    const first = additions + tag.start + tag.text;
    additions = '';
    return first;
  });
}
