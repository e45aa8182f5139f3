import { attribute, hasClass, parentOf, type Element, type Markup } from './html.js';

interface Signs {
  element?(element: Element): boolean;
  /** In a script's address. */
  file?: RegExp;
  /** In one of the author's own scripts. */
  code?: RegExp;
}

const named = <Name extends string>(engines: Record<Name, Signs>) => engines;
const withId = (id: string) => (element: Element) => attribute(element, 'id') === id;

/** The first match wins, so an engine comes before the one it is built on. */
const ENGINES = named({
  Slidev: { element: (element) => attribute(element, 'property') === 'slidev:version' },
  Marp: {
    element: (element) =>
      attribute(element, 'data-marpit-svg') !== undefined || hasClass(element, 'bespoke-marp-note'),
  },
  'reveal.js': {
    element: (element) => hasClass(element, 'slides') && hasClass(parentOf(element), 'reveal'),
    file: /(^|\/)reveal(\.\w+)?\.m?js/,
  },
  remark: { file: /(^|\/)remark[\w.-]*\.js/, code: /\bremark\.create\(/ },
  'impress.js': { element: withId('impress') },
  Shower: { element: (element) => hasClass(element, 'shower') },
  DZSlides: { code: /\bDz\.init\b/ },
  WebSlides: { element: withId('webslides') },
  ioslides: { element: ({ tagName }) => tagName === 'slides' },
  'Go present': { code: /\bvar notesEnabled\b/ },
  html5slides: {
    element: (element) =>
      hasClass(element, 'slides') && /\blayout-/.test(attribute(element, 'class') ?? ''),
    file: /html5slides/,
  },
  bespoke: { file: /(^|\/)bespoke(\.min)?\.js/, code: /\bbespoke\.from\(/ },
  'its own driver': { code: /\bdeckhandDrivers\b/ },
});

export type Engine = keyof typeof ENGINES;

export function detectEngine(markup: Markup, ownCode: string): Engine | undefined {
  const files = markup.named('script').flatMap((script) => attribute(script, 'src') ?? []);
  return (Object.entries(ENGINES) as [Engine, Signs][]).find(
    ([, { element, file, code }]) =>
      (element && markup.elements.some(element)) ||
      (file && files.some((address) => file.test(address.slice(0, 2000)))) ||
      code?.test(ownCode),
  )?.[0];
}
