/** What a page's tag is told about the page's place in its site. */
import { createHash } from 'node:crypto';
import { escapeHtml } from '../../common/text.js';
import { encodedName, nameInUrl } from './files/folder.js';
import type { PageIndex } from './page-index.js';
import { findSeries, mayBeOneSlide, mayHaveBuilds } from './page-series.js';
import type { Page } from './page/page.js';
import type { DeckScan } from './scan.js';

const seriesByScan = new WeakMap<DeckScan, Page[][]>();

function seriesIn(scan: DeckScan): Page[][] {
  const pages = () => [scan.dependencies, ...scan.linked].map(({ entry }) => entry);
  const series = seriesByScan.get(scan) ?? findSeries(pages());
  seriesByScan.set(scan, series);
  return series;
}

const buildsBySeries = new WeakMap<Page[], string>();

/** Browsers keep their counts of the builds under this value, so it changes with every edit. */
function buildsAttribute(series: Page[]): string {
  let attribute = buildsBySeries.get(series);
  if (attribute === undefined) {
    const edition = () =>
      series
        .reduce(
          (hash, page) => hash.update(page.digest).update(page.scriptDigests.join()),
          createHash('sha256'),
        )
        .digest('hex')
        .slice(0, 8);
    attribute = series.some(mayHaveBuilds) ? ` data-builds="${edition()}"` : '';
    buildsBySeries.set(series, attribute);
  }
  return attribute;
}

/**
 * Returns the attributes that say where a page belongs. `data-page` is for a page that can't tell
 * from its address which deck it is part of, and the others are for a deck with one file a slide.
 */
export async function pageAttributes(
  pages: PageIndex,
  page: Page,
  { mount, isAtRoot }: { mount: string; isAtRoot: boolean },
): Promise<string> {
  const { scan } = mayBeOneSlide(page) ? await pages.filesFor(page.file) : pages.files;
  const isEntry = ({ file }: Page) => file.path === scan.dependencies.entry.file.path;
  const isThis = ({ file }: Page) => file.path === page.file.path;
  const series = mayBeOneSlide(page) && seriesIn(scan).find((slides) => slides.some(isThis));
  if (!series) return isEntry(page) && !isAtRoot ? ' data-page="/"' : '';

  const addresses = series.map(({ file }) =>
    escapeHtml(encodedName(nameInUrl(file.url.pathname)?.slice(mount.length) ?? '')),
  );
  const deck = series.some(isEntry) ? '' : addresses[0];
  return ` data-page="/${deck}" data-pages="${addresses.join(' ')}" data-index="${series.findIndex(isThis)}"${buildsAttribute(series)}`;
}
