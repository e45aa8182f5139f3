/** Writes out the slides' numbers, since LibreOffice's own fields would count the steps. */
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
import { styleReferences, textElement, type Styles } from './styles.js';

const numberFieldsIn = (root: Element) => [
  ...descendants(root, 'page-number'),
  ...descendants(root, 'page-count'),
];

/** Takes the shapes with numbers off a master page, so that each slide can have its own copy. */
export function takeNumbers(master: Element, styles: Styles): Element[] {
  const isNumber = (shape: Element) =>
    shape.localName !== 'notes' && numberFieldsIn(shape).length > 0;
  const numbers = children(master).filter(isNumber);
  remove(...numbers);
  // Their automatic styles are in styles.xml, which content.xml can't refer to.
  const automatic = children(childAt(styles.shared, 'automatic-styles'));
  for (const element of numbers.flatMap((shape) => [shape, ...descendants(shape, '*')])) {
    for (const { name, value } of styleReferences(element)) {
      const style = automatic.find((other) => attribute(other, 'name') === value);
      if (style)
        element.setAttribute(
          name,
          styles.define(`master-${value}`, () => copyOf(style)),
        );
    }
  }
  return numbers;
}

export function printNumbers(
  page: Element,
  inherited: Element[],
  styles: Styles,
  number: number,
  count: number,
): void {
  const isOn = (name: string) => styles.property(page, name) !== 'false';
  for (const shape of isOn('background-objects-visible')
    ? inherited.map(copyOf).toReversed()
    : []) {
    const role = attribute(shape, 'class');
    if (role && !isOn(`display-${role}`)) continue;
    shape.removeAttribute('presentation:class');
    shape.setAttribute('draw:layer', 'layout');
    page.insertBefore(shape, page.firstChild);
  }
  for (const field of numberFieldsIn(page))
    replace(
      field,
      textElement(page, 'span', {}, `${field.localName === 'page-count' ? count : number}`),
    );
}
