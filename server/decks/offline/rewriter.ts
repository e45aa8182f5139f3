/**
 * Points the addresses in HTML and CSS at their saved copies. Runs on the server and in the page, so
 * it has no parser. Text, links and scripts are left alone: a slide may well show a CDN's address.
 */
import { ABSOLUTE, copyAddress, keyOf, parseUrl, type Contents } from './addresses.js';

const ATTRIBUTES = `[^>=]*(?:=(?:\\s*"[^"]*"|\\s*'[^']*')?[^>=]*)*`;
const MARKUP = new RegExp(
  `<!--[^]*?(?:-->|$)|(<(script|style|textarea|title|xmp)(?=[\\s/>])${ATTRIBUTES}>?)([^]*?)(?=</\\2|$)|<([a-z][^\\s/>]*)${ATTRIBUTES}>?`,
  'gi',
);
const ATTRIBUTE = /(\s)([^\s/>=]+)(\s*=\s*)(?:"([^"]*)"|'([^']*)'|([^\s>]*))/g;
const CSS_ADDRESS =
  /(url\(\s*|@import\s*(?=["']))(?:"([^"]*)"|'([^']*)'|&quot;(.*?)&quot;|([^\s)]*))/gi;

const LOADING_ATTRIBUTES: Record<string, RegExp> = {
  src: /^(script|img|source|video|audio|track|input)$/,
  srcset: /^(img|source)$/,
  href: /^(link|image|use|feimage|script)$/,
  'xlink:href': /^(image|use|feimage)$/,
  poster: /^video$/,
  background: /^(body|table|td|th)$/,
};

/** A start tag, with the text that follows if that is not markup, as in a script. */
export interface Tag {
  name: string;
  start: string;
  text: string;
}

/** Replaces each start tag, and the raw text after it, with what `change` returns. */
export function replaceTags(html: string, change: (tag: Tag) => string): string {
  return html.replace(MARKUP, (whole, start?: string, raw?: string, text = '', other?: string) => {
    const name = (raw ?? other)?.toLowerCase();
    return name ? change({ name, start: start ?? whole, text }) : whole;
  });
}

/** `change` gets and returns values as they are written, with their entities not decoded. */
export function replaceAttributes(
  start: string,
  change: (name: string, value: string) => string,
): string {
  return start.replace(ATTRIBUTE, (whole, space, name: string, equals, double, single, bare) => {
    const value: string = double ?? single ?? bare;
    const changed = change(name.toLowerCase(), value);
    const quote = single === undefined ? '"' : "'";
    return changed === value ? whole : space + name + equals + quote + changed + quote;
  });
}

export function replaceCssAddresses(css: string, change: (address: string) => string): string {
  return css.replace(CSS_ADDRESS, (whole, _, double, single, entity, bare) => {
    const address: string = double ?? single ?? entity ?? bare;
    const changed = change(address);
    return changed === address ? whole : whole.replace(address, () => changed);
  });
}

export class Rewriter {
  private readonly keys: Set<string>;

  /** `root` is the server's root, as seen from the text that is rewritten. */
  constructor(
    private readonly contents: Contents,
    private readonly root: string,
  ) {
    this.keys = new Set(contents.keys);
  }

  /** The copy's address, or the same one if there is no copy. */
  address(written: string): string {
    const url = ABSOLUTE.test(written.trim()) && parseUrl(written.replace(/&(amp|#0?38);/g, '&'));
    return url && this.keys.has(keyOf(url)) ? copyAddress(url, this.root) : written;
  }

  css(text: string): string {
    return text.includes('//') ? replaceCssAddresses(text, (one) => this.address(one)) : text;
  }

  attribute(tagName: string, name: string, value: string): string {
    if (name === 'style') return this.css(value);
    if (name === 'integrity') {
      return this.contents.staleDigests.some((digest) => value.includes(digest)) ? '' : value;
    }
    const tags = LOADING_ATTRIBUTES[name];
    if (!(tags instanceof RegExp && tags.test(tagName))) return value;
    if (name !== 'srcset') return this.address(value);
    return value.replace(/[^\s,]\S*[^\s,]/g, (one) => this.address(one));
  }

  tag({ name, start, text }: Tag): string {
    const rewritten = /\/\/|integrity/i.test(start)
      ? replaceAttributes(start, (attribute, value) => {
          const changed = this.attribute(name, attribute, value);
          return changed === value ? value : changed.replace(/&(?!#?\w+;)/g, '&amp;');
        })
      : start;
    return rewritten + (name === 'style' ? this.css(text) : text);
  }

  html(text: string): string {
    return text.includes('//') ? replaceTags(text, (tag) => this.tag(tag)) : text;
  }
}
