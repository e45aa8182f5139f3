/** Finds the addresses in CSS by its tokens, so that none is taken from a comment or from a string of text. */
import { tokenize, tokenTypes } from 'css-tree/tokenizer';
import { string, url } from 'css-tree/utils';
import type { Found, Use } from './use.js';

export function inCss(css: string): Found[] {
  if (!/url\(|@import|image-set\(/i.test(css)) return [];
  const found: Found[] = [];
  let [atRule, hasFont, skipUntil] = ['', false, 0];
  const functions: string[] = [];

  function useOf(address: string): Use {
    if (atRule === '@import') return 'stylesheet';
    if (atRule !== '@font-face') return 'media';
    // A browser takes the first format that it knows, and seldom asks for the others.
    if (hasFont || /\.(eot|svg)\b/i.test(address)) return 'mention';
    hasFont = true;
    return 'font';
  }
  function add(address: string, use = useOf(address)) {
    if (atRule !== '@namespace' && !address.startsWith('data:')) found.push([address, use]);
  }

  tokenize(css, (type, start, end) => {
    const text = css.slice(start, end);
    if (type === tokenTypes.AtKeyword) [atRule, hasFont] = [text.toLowerCase(), false];
    else if (type === tokenTypes.Function || text === '(') functions.push(text.toLowerCase());
    else if (text === ')') functions.pop();
    else if (text === '}' || (text === ';' && atRule !== '@font-face')) atRule = '';
    // CSS has no `//` comments, but people write them, and a browser drops what follows too.
    else if (text === '/' && css[end] === '/')
      skipUntil = start + css.slice(start, start + 500).search(/[\n;}]|$/);
    else if (start < skipUntil || /^(url\(|["'])data:/i.test(text)) return;
    else if (type === tokenTypes.Url) add(url.decode(text));
    else if (type === tokenTypes.String) {
      const inside = functions.at(-1);
      if (inside ? inside === 'url(' : atRule === '@import') add(string.decode(text));
      else if (inside?.endsWith('image-set(')) add(string.decode(text), 'mention');
    }
  });
  return found;
}
