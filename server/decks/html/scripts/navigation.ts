/** How a script moves between pages, and what it reads from its page's address. */
import { valuesIn } from './names.js';
import { contains, isAt, isString, placesAfter, type Token } from './tokens.js';

export interface Navigation {
  /** Whether it ever sends the browser to another page. */
  navigates: boolean;
  /** Where it sends the browser, if that is all it does. */
  redirect: string | undefined;
  /** Each array of pages' names that it has. */
  pageLists: string[][];
  /** The pages that it names shortly after a forward key or the word "next". */
  nextPages: string[];
  /** Whether it computes a page's name, as in `'slide' + n + '.html'`. */
  computesPageName: boolean;
  /** Whether it uses its page's file name, as in `location.pathname.replace('.html', '.md')`. */
  readsOwnName: boolean;
  readsQuery: boolean;
}

const PAGE_NAME = /^([^\n<>{}]{1,200}?\.html?)(?:[?#].*)?$/i;
/** Two things in a script count as related if they are at most this many tokens apart. */
const REACH = 50;
const LONGEST_REDIRECT = 250;

const pageIn = (token: Token) =>
  valuesIn(token).flatMap((value) => PAGE_NAME.exec(value)?.[1] ?? [])[0];

export function navigationIn(tokens: Token[]): Navigation {
  const targets = [
    ...placesAfter(tokens, 'location', '='),
    ...placesAfter(tokens, 'location', '.', 'href', '='),
    ...placesAfter(tokens, 'location', '.', /^(replace|assign)$/, '('),
  ];
  const ownAddresses = [
    ...placesAfter(tokens, 'location', '.', 'pathname'),
    ...placesAfter(tokens, 'location', '.', 'href', '.'),
    ...placesAfter(tokens, 'document', '.', 'URL'),
  ];
  return {
    navigates: targets.length > 0 || contains(tokens, '.', 'click', '(', ')'),
    redirect: targets.map((at) => redirectAt(tokens, at)).find(Boolean),
    pageLists: pageListsIn(tokens),
    nextPages: nextPagesIn(tokens),
    computesPageName: contains(tokens, /^\.html?$/),
    readsOwnName: ownAddresses.some((at) => contains(restOfStatement(tokens, at), /\.html?\b/)),
    readsQuery:
      contains(tokens, 'location', '.', 'search') || contains(tokens, /^(URLS|s)earchParams$/),
  };
}

function restOfStatement(tokens: Token[], from: number): Token[] {
  const near = tokens.slice(from, from + REACH);
  return near.slice(0, placesAfter(near, ';')[0]);
}

function redirectAt(tokens: Token[], at: number): string | undefined {
  const address = tokens[at];
  if (tokens.length > LONGEST_REDIRECT || !isString(address)) return undefined;
  // Passing the page's own query or hash on still leads to the same page.
  const isWhole = !isAt(tokens, at + 1, '+') || contains(tokens.slice(at, at + 6), 'location');
  const others = tokens.filter((token) => token !== address);
  const isConditional =
    contains(others, /^(if|switch|const|let|var|\?|&&)$|key|click|touch|wheel/i) ||
    contains(others, 'function', /^\w/);
  return isWhole && !isConditional ? address.text : undefined;
}

function pageListsIn(tokens: Token[]): string[][] {
  const lists: string[][] = [];
  let open: string[] | undefined;
  tokens.forEach((token, at) => {
    const page = pageIn(token);
    if (page) open?.push(page);
    else if (isAt(tokens, at, '[')) lists.push((open = []));
    else if (isAt(tokens, at, ']')) open = undefined;
  });
  return lists.filter(({ length }) => length > 1);
}

function nextPagesIn(tokens: Token[]): string[] {
  const pages: string[] = [];
  let until = -1;
  tokens.forEach((token, at) => {
    const page = pageIn(token);
    const text = token.text.replace(page ?? '', '');
    const isRightArrow = text === '39' && isAt(tokens, at - 1, /^(===?|case)$/);
    if (isRightArrow || /ArrowRight|PageDown|\bnext/i.test(text)) until = at + REACH;
    else if (/ArrowLeft|PageUp|prev|^37$/i.test(text)) until = -1;
    if (!page || at > until) return;
    pages.push(page);
    until = -1;
  });
  return pages;
}
