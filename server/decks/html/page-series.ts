/** Finds the decks that have one HTML file a slide, from the way in which each page leads on. */
import { nameInUrl } from './files/folder.js';
import type { Page } from './page/page.js';
import { mentions } from './scripts/script.js';

const LINK = /<a\b([^<>]*)>([^]{0,2000}?)<\/a>|<(?:link|button)\b([^<>]*)>/gi;
const ADDRESS_IN_TAG = /(?:href\s*=\s*|\(\s*)["']?([^"'\s<>#?]+\.html?)/i;
const SAYS_NEXT =
  /next|forward|\bstart\b|\bbegin\b|weiter|suivant|siguiente|próxim|далее|下一|次[へのペ]|다음|[→›»▶➡]|&(rarr|raquo|rsaquo|gt);|(arrow|chevron|angle)-right/i;
const SPEAKS_OF_BUILDS = /step|fragment|build|reveal|appear/i;
const SLIDE = /<section\b|\bclass=["']?(?:[^"'<>]*\s)?slide[\s"'>]/gi;

const verdicts = new WeakMap<Page, boolean>();

/** The answer is kept, since every request asks and a page may be 100 MB long. */
export function mayBeOneSlide(page: Page): boolean {
  const verdict = verdicts.get(page) ?? looksLikeOneSlide(page);
  verdicts.set(page, verdict);
  return verdict;
}

/**
 * Tells one slide of a series from a whole deck that links to the next lecture. A whole deck has
 * several slides of its own, or keys that page within it.
 */
function looksLikeOneSlide({ engine, isDocument, source, ownScripts }: Page): boolean {
  if (engine || !isDocument) return false;
  if (mentions(ownScripts, /\bkey(down|up|press)\b/))
    return ownScripts.some(({ navigates }) => navigates) && countSlides(source.text) < 5;
  return countSlides(source.text) < 3;
}

/**
 * Guesses whether a page has builds. Counting them takes a hidden copy of each page, so that is
 * skipped for decks that show no sign of any.
 */
export const mayHaveBuilds = ({ ownScripts }: Page) =>
  mentions(ownScripts, /key(down|up|press)/) && mentions(ownScripts, SPEAKS_OF_BUILDS);

const countSlides = (html: string) => html.match(SLIDE)?.length ?? 0;

/** Returns each series with its pages in order. The deck's entry page is the first of `pages`. */
export function findSeries(pages: Page[]): Page[][] {
  const byAddress = new Map(
    pages.filter(mayBeOneSlide).map((page) => [addressOf(page.file.url), page]),
  );
  const nextOf = new Map<Page, Page | undefined>();
  for (const page of byAddress.values()) nextOf.set(page, pageAfter(page, byAddress));
  const [entry] = pages;
  const followers = new Set(nextOf.values());
  // A last slide often links back to the front page. Unless the front page has a next page itself,
  // it is kept out of every series.
  const taken = new Set(entry && !nextOf.get(entry) ? [entry] : []);
  const heads = [...nextOf.keys()].filter((page) => !followers.has(page));
  return [...heads, ...nextOf.keys()]
    .map((head) => {
      const series: Page[] = [];
      for (let page: Page | undefined = head; page && !taken.has(page); page = nextOf.get(page)) {
        taken.add(page);
        series.push(page);
      }
      return series;
    })
    .filter(({ length }) => length > 1);
}

const addressOf = (url: URL) => nameInUrl(url.pathname) ?? '';

function pageAfter(page: Page, byAddress: Map<string, Page>): Page | undefined {
  const { ownScripts, source, base, file } = page;
  const find = (name = '') => {
    const url = URL.parse(name, base.href);
    return url?.origin === file.url.origin ? byAddress.get(addressOf(url)) : undefined;
  };

  for (const list of ownScripts.flatMap(({ pageLists }) => pageLists)) {
    const listed = list.map(find);
    if (listed.includes(page)) return listed[listed.indexOf(page) + 1];
  }
  const linked = [...source.text.matchAll(LINK)].map(([, attributes, label = '', bare]) => {
    const tag = attributes ?? bare ?? '';
    const [written = '', name] = ADDRESS_IN_TAG.exec(tag) ?? [];
    return SAYS_NEXT.test(source.readable(tag.replace(written, '') + label))
      ? name && source.readable(name)
      : undefined;
  });
  const named = [...ownScripts.flatMap(({ nextPages }) => nextPages), ...linked]
    .flatMap((name) => name ?? [])
    .map(find);
  const next = named.find((other) => other && other !== page);
  const goesByNumber =
    ownScripts.some(({ computesPageName }) => computesPageName) &&
    ownScripts.some(({ navigates }) => navigates);
  return next ?? (goesByNumber ? numberedAfter(page, byAddress) : undefined);
}

/** `slide9.html` is followed by `slide10.html`, and `index.html` by the lowest number beside it. */
function numberedAfter(page: Page, byAddress: Map<string, Page>): Page | undefined {
  const split = (address: string) => {
    const [, stem, digits] = /^(.*?)(\d+)[^/\d]*$/.exec(address) ?? [];
    return { stem, number: Number(digits ?? -1) };
  };
  const own = split(addressOf(page.file.url));
  const later = [...byAddress].flatMap(([address, other]) => {
    const { stem, number } = split(address);
    const fits = number > own.number && (own.stem === undefined || stem === own.stem);
    return fits ? [{ number, other }] : [];
  });
  return later.sort((a, b) => a.number - b.number)[0]?.other;
}
