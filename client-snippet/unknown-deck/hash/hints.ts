/** Guesses from a page's links, scripts and ids which hashes it follows. */
import { all } from '../../page/dom.js';

/** Stands for the slide's number in a hash pattern. */
export const NUMBER = '{n}';

const USUAL = [
  '#slide',
  '#slide-',
  '#slide=',
  '#slide/',
  '#/slide/',
  '#page',
  '#page-',
  '#p',
  '#s',
];
/**
 * Finds a hash with a number in a script, such as `'#slide' + n`, `` `#/${n}` `` or
 * `/#page-(\d+)/`.
 */
const IN_SCRIPTS = /#([a-z!=_\-/\\]{0,12})(?:['"]\s*[+,)]|\$\{|\(\\d|\(\[0-9)/gi;
const MOST_HINTS = 4;

function patternOf(hash: string): string[] {
  return /^#\D*\d+\D*$/.test(hash) ? [hash.replace(/\d+/, NUMBER)] : [];
}

const isId = (hash: string) => !!document.getElementById(hash.slice(1));

/** Patterns that the address, the links or the scripts suggest, and then the two commonest. */
export function likelyPatterns(): string[] {
  const hashes = [location.hash, ...all('a[href^="#"]').map((link) => link.getAttribute('href'))];
  const linked = hashes.flatMap((hash) => (hash && !isId(hash) ? patternOf(hash) : []));
  const written = [...document.scripts]
    .flatMap((script) => [...script.text.matchAll(IN_SCRIPTS)])
    .map(([, prefix = '']) => `#${prefix.replace(/\\/g, '')}`)
    .filter((prefix) => !isId(prefix))
    .map((prefix) => prefix + NUMBER);
  const hints = [...new Set([...linked, ...written])].slice(0, MOST_HINTS);
  return [...new Set([...hints, `#${NUMBER}`, `#/${NUMBER}`])];
}

export const otherPatterns = () => USUAL.map((prefix) => prefix + NUMBER);

/**
 * The two longest runs of similar siblings with ids, longest first. The first slide may lack an id.
 */
export function rowsWithIds(): Element[][] {
  const withIds = all('body :is(section,article,div,li,a)[id]');
  return [...new Set(withIds.map((element) => element.parentElement))]
    .flatMap((parent) => {
      const children = [...(parent?.children ?? [])];
      return [...new Set(children.map((child) => child.tagName))].map((tag) =>
        children.filter((child) => child.tagName === tag).filter((child, at) => child.id || !at),
      );
    })
    .map((row) => {
      // A progress bar or a footer may stand in the same row as the slides.
      const shared = [...(row[1]?.classList ?? [])].find((name) =>
        row[0]?.classList.contains(name),
      );
      return shared && /slide|page|step/i.test(shared)
        ? row.filter((element) => element.classList.contains(shared))
        : row;
    })
    .filter((row) => row.length > 1)
    .sort((a, b) => b.length - a.length)
    .slice(0, 2);
}

const BUILDS =
  '.delayed,.next:not(a,button),.incremental,.fragment,.build,[class*=step],[data-step]';

/** Whether the stylesheet picks the slide by `:target`, and no script could be adding builds. */
export function isPlainTargetDeck(): boolean {
  const usesTarget = (sheet: CSSStyleSheet) => {
    try {
      return [...sheet.cssRules].some((rule) => rule.cssText.includes(':target'));
    } catch {
      // Another site's stylesheet can't be read.
      return false;
    }
  };
  return [...document.styleSheets].some(usesTarget) && !all(BUILDS).length;
}
