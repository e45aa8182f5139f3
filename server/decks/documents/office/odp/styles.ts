/** An OpenDocument file's styles, which its elements refer to by name. */
import {
  ancestors,
  attribute,
  childAt,
  children,
  copyOf,
  descendants,
  elementMaker,
  isElement,
  isNamed,
  type Element,
} from '../xml.js';

const namespace = (name: string) => `urn:oasis:names:tc:opendocument:xmlns:${name}:1.0`;
export const styleElement = elementMaker(namespace('style'), 'style');
export const textElement = elementMaker(namespace('text'), 'text');
export const drawElement = elementMaker(namespace('drawing'), 'draw');

/** The attributes by which an element names its styles. */
export const styleReferences = (element: Element) =>
  [...element.attributes].filter(
    ({ localName }) => localName === 'style-name' || localName === 'text-style-name',
  );

export class Styles {
  private readonly byName = new Map<string | undefined, Element>();
  private readonly automatic: Element | undefined;

  /** `content` is content.xml, and `shared` is styles.xml, which has the master pages. */
  constructor(
    readonly content: Element,
    readonly shared: Element | undefined,
  ) {
    this.automatic = childAt(content, 'automatic-styles');
    for (const style of [...children(childAt(shared, 'styles')), ...children(this.automatic)])
      this.byName.set(attribute(style, 'name'), style);
    this.byName.delete(undefined);
    content.setAttributeNS(
      'http://www.w3.org/2000/xmlns/',
      'xmlns:loext',
      'urn:org:documentfoundation:names:experimental:office:xmlns:loext:1.0',
    );
  }

  of(element: Element | undefined): Element | undefined {
    return this.byName.get(attribute(element, 'style-name'));
  }

  /** A property of the element's own style, or of one that this inherits from. */
  property(element: Element, name: string): string | undefined {
    const chain = new Set(styleReferences(element).map(({ value }) => this.byName.get(value)));
    for (const style of chain) {
      const value = children(style)
        .map((properties) => attribute(properties, name))
        .find(Boolean);
      if (value) return value;
      chain.add(this.byName.get(attribute(style, 'parent-style-name')));
    }
    return undefined;
  }

  /** Adds a style to content.xml, unless it has one of that name already. Returns the name. */
  define(name: string, make: () => Element): string {
    if (this.byName.has(name)) return name;
    const style = make();
    style.setAttribute('style:name', name);
    this.automatic?.appendChild(style);
    this.byName.set(name, style);
    return name;
  }

  /** A copy of the element's style in which `properties` are set, under a name that ends in `suffix`. */
  variant(
    element: Element,
    family: string,
    suffix: string,
    properties: Record<string, string>,
  ): string {
    const original = this.of(element);
    return this.define(`${attribute(original, 'name') ?? family}-${suffix}`, () => {
      const isAutomatic = original && original.parentNode === this.automatic;
      const parent = original && { 'style:parent-style-name': attribute(original, 'name') };
      const style = isAutomatic
        ? copyOf(original)
        : styleElement(element, 'style', { 'style:family': family, ...parent });
      const holderName = `${family === 'text' ? 'text' : 'graphic'}-properties`;
      const holder = childAt(style, holderName) ?? styleElement(element, holderName);
      for (const [name, value] of Object.entries(properties)) holder.setAttribute(name, value);
      style.insertBefore(
        holder,
        style.firstChild === holder ? holder.nextSibling : style.firstChild,
      );
      return style;
    });
  }

  fontsIn(page: Element): string[] {
    const hasOwnText = ({ childNodes }: Element) =>
      [...childNodes].some(
        (node) => !isElement(node) && /[\p{L}\p{N}]/u.test(node.nodeValue ?? ''),
      );
    const faces = descendants(childAt(this.content, 'font-face-decls'), 'font-face');
    const runs = descendants(page, '*').filter(
      (it) => isNamed(it, 'p', 'h', 'span') && hasOwnText(it),
    );
    return runs.flatMap((run) => {
      const name = [run, ...ancestors(run)]
        .map((it) => this.property(it, 'font-name'))
        .find(Boolean);
      const face = faces.find((other) => attribute(other, 'name') === name);
      return (attribute(face, 'font-family') ?? name)?.replace(/^'|'$|[;,].*/g, '') ?? [];
    });
  }
}
