/**
 * PowerPoint stores a shape with an equation twice: as text with mathematics, and as a picture of the
 * whole shape. LibreOffice draws the first badly or not at all, so this chooses for it.
 */
import {
  attribute,
  childAt,
  children,
  copyOf,
  descendants,
  remove,
  replace,
  type Element,
} from '../xml.js';
import { drawing } from './parts.js';
import { idOf } from './template.js';
import { plainText } from './text.js';

export interface Equations {
  /** The text of each shape that became a picture, by the shape's id. */
  pictureText: Map<string | undefined, string[]>;
  /** Whether any had to be written as plain text. */
  hasPlain: boolean;
}

/** Takes the picture where there is one, unless the shape `needsText`. */
export function settleEquations(root: Element, needsText: (shape: Element) => boolean): Equations {
  const pictureText: Equations['pictureText'] = new Map();
  for (const alternatives of descendants(root, 'AlternateContent').toReversed()) {
    const [written, picture] = [childAt(alternatives, 'Choice'), childAt(alternatives, 'Fallback')];
    if (!written || descendants(written, 'oMath').length === 0) continue;
    const [shape] = children(written);
    if (!shape || needsText(shape) || descendants(picture, 'blip').length === 0) {
      replace(alternatives, ...children(written));
      continue;
    }
    writeAsText(written);
    pictureText.set(
      idOf(shape),
      descendants(written, 'p')
        .map(plainText)
        .filter((line) => line.trim()),
    );
    replace(alternatives, ...children(picture));
  }
  return { pictureText, hasPlain: writeAsText(root) };
}

/** Returns whether there was any equation to write. */
function writeAsText(root: Element): boolean {
  // A matrix is an "m" too, but in the namespace of the mathematics.
  const equations = descendants(root, 'm').filter((it) => descendants(it, 'oMath').length > 0);
  for (const equation of equations) {
    const [style] = descendants(equation, 'rPr')
      .filter((it) => it.namespaceURI?.includes('drawingml'))
      .map(copyOf);
    remove(...children(style, 'latin'));
    const text = drawing(root, 't', {}, linear(equation).normalize('NFKC'));
    replace(equation, drawing(root, 'r', {}, ...(style ? [style] : []), text));
  }
  return equations.length > 0;
}

/** Writes mathematics on one line, as in "(a+b)/2" or "x^2". */
function linear(element: Element | undefined): string {
  const name = element?.localName ?? '';
  const all = (separator: string, ...names: string[]) =>
    children(element, ...names)
      .map(linear)
      .join(separator);
  const term = (part: string) => linear(childAt(element, part)).replace(/^.{2,}$/su, '($&)');
  const sign = (property: string, usual: string) =>
    attribute(childAt(element, `${name}Pr`, property), 'val') ?? usual;
  if (name === 't') return element?.textContent ?? '';
  if (name === 'f') return `${term('num')}/${term('den')}`;
  if (name === 'rad') return `${term('deg')}√${term('e')}`;
  if (name === 'd') return sign('begChr', '(') + all(', ', 'e') + sign('endChr', ')');
  if (name === 'nary') return `${sign('chr', '∫')}${all('', 'sub', 'sup')} ${all('', 'e')}`;
  if (name === 'acc') return all('', 'e') + sign('chr', '\u0302');
  if (name === 'mr') return `${all(', ', 'e')}; `;
  const mark = { sup: '^', sub: '_', lim: '_' }[name];
  const text = all('');
  return mark && text ? mark + text.replace(/^.{2,}$/su, '($&)') : text;
}
