/** Reads an OpenDocument presentation, and rewrites it to have one still slide for each step. */
import { unescape } from 'node:querystring';
import type { Archive } from '../archive.js';
import { buildsOf, limitationsOf } from '../builds.js';
import type { ClipUnpacker } from '../clips.js';
import type { OfficeSlide, OfficeStep } from '../types.js';
import { attribute, childAt, children, copyOf, descendants, remove, type Element } from '../xml.js';
import { areaOf, takeClips, type SlideContext } from './clips.js';
import { detachConnectors, hideTargets } from './hide.js';
import { printNumbers, takeNumbers } from './numbers.js';
import { Styles } from './styles.js';
import { notesAsHtml, plainText, titleParagraphs } from './text.js';
import { readEffects } from './timing.js';

const MANIFEST = 'META-INF/manifest.xml';
const ID_ATTRIBUTES = ['xml:id', 'draw:id', 'text:id', 'draw:start-shape', 'draw:end-shape'];

export const isLockedOdp = (archive: Archive) =>
  archive.has(MANIFEST) && descendants(archive.read(MANIFEST), 'encryption-data').length > 0;

export function expandOdp(archive: Archive, unpacker: ClipUnpacker): OfficeSlide[] {
  const content = archive.read('content.xml');
  const presentation = childAt(content, 'body', 'presentation');
  if (!presentation) throw new Error('it has no presentation');
  const styles = new Styles(
    content,
    archive.has('styles.xml') ? archive.read('styles.xml') : undefined,
  );
  const masters = descendants(styles.shared, 'master-page').map((root) => ({
    name: attribute(root, 'name'),
    area: areaOf(root, styles),
    numbers: takeNumbers(root, styles),
  }));

  const pages = children(presentation, 'page');
  const stills: Element[] = [];
  /**
   * The index of each slide's first still, which is its copy for one step. A hidden slide gets that
   * of the next slide that is shown.
   */
  const firstStills: number[] = [];
  const slides = pages.flatMap((page, index): OfficeSlide[] => {
    firstStills.push(stills.length);
    if (styles.property(page, 'visibility') === 'hidden') return [];
    const master = masters.find(({ name }) => name === attribute(page, 'master-page-name'));
    const notes = notesAsHtml(page, styles);
    remove(...children(page, 'notes', 'annotation'));
    printNumbers(page, master?.numbers ?? [], styles, index + 1, pages.length);
    const context = { styles, unpacker, area: master?.area ?? areaOf(undefined, styles) };
    return [
      {
        number: index + 1,
        notes,
        ...expandSlide(page, context, (still) => stills.push(still) - 1),
      },
    ];
  });

  const stillFor = (name: string) => {
    const named = pages.findIndex((page) => attribute(page, 'name') === name);
    // A slide without a name of its own is "page3" in the file, and "Slide 3" in links to it.
    const first = firstStills[named >= 0 ? named : Number(/^\D+(\d+)$/.exec(name)?.[1]) - 1];
    return first === undefined ? undefined : Math.min(first, stills.length - 1);
  };
  for (const [index, still] of stills.entries()) {
    rename(still, index, stillFor);
    presentation.insertBefore(still, pages[0] ?? null);
  }
  // The settings hold the custom shows, which refer to the old slides.
  remove(...pages, ...children(presentation, 'settings'));
  archive.write('content.xml', content);
  if (styles.shared) archive.write('styles.xml', styles.shared);
  return slides;
}

function expandSlide(slide: Element, context: SlideContext, addPage: (still: Element) => number) {
  const effects = readEffects(slide);
  const builds = buildsOf(effects);
  const limitations = new Set(limitationsOf(effects));
  remove(...children(slide, 'par', 'seq', 'animations'));
  detachConnectors(slide, new Set(builds.flatMap(({ hidden }) => [...hidden])));

  let title = '';
  let page = 0;
  const steps = builds.map((build, index): OfficeStep => {
    const still = copyOf(slide);
    const transparent = hideTargets(still, build.hidden, context.styles);
    const { clips, hasCoveredAnimation } = takeClips(still, build, context);
    if (hasCoveredAnimation) limitations.add('covered-animation');
    if (!build.isUnchanged) page = addPage(still);
    if (index === 0)
      title = titleParagraphs(still)
        .filter((it) => !transparent.has(it))
        .map(plainText)
        .join(' ');
    return { page, clips, pictureText: [] };
  });
  const fonts = [...new Set(context.styles.fontsIn(slide))];
  const firstParagraph =
    descendants(slide, 'p')
      .map(plainText)
      .find((text) => /\p{L}/u.test(text)) ?? '';
  return { title, firstParagraph, steps, fonts, limitations: [...limitations] };
}

/** Names and ids must differ between the stills of a slide, and links must follow the new names. */
function rename(
  still: Element,
  index: number,
  stillFor: (name: string) => number | undefined,
): void {
  still.setAttribute('draw:name', `step-${index}`);
  for (const element of [still, ...descendants(still, '*')]) {
    for (const name of ID_ATTRIBUTES.filter((it) => element.hasAttribute(it)))
      element.setAttribute(name, `${element.getAttribute(name)}-${index}`);
    const address = element.getAttribute('xlink:href');
    const target = address?.startsWith('#') ? stillFor(unescape(address.slice(1))) : undefined;
    if (target !== undefined) element.setAttribute('xlink:href', `#step-${target}`);
  }
}
