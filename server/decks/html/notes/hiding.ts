/** Which CSS declarations keep an element from being seen. */
import { HIDING_STYLES } from '../../../../protocol/notes.js';

export interface Declaration {
  property: string;
  value: string;
  important: boolean;
}

/** These may or may not hide an element, depending on a layout that only a browser knows. */
const DOUBTFUL: [property: RegExp, value: RegExp][] = [
  [
    /^((inset|margin)(-\w+)*|left|right|top|bottom|text-indent|transform|translate)$/,
    /-\d{3}|\d{4}px|\d{3}(%|[sld]?v[wh])/,
  ],
  [/^(max-)?(width|height|inline-size|block-size)$/, /^[01]px$/],
  [/^(transform|filter)$/, /(scale[xy]?|opacity)\(0?\.?0+\d?%?[,)]|rotate[xy]\(-?90deg/],
  [/^(opacity|scale|zoom)$/, /^(0|0?\.0\d*)( |$)/],
  [/^(font|font-size)$/, /^[01](px)?([ /]|$)/],
  [
    /^(color|-webkit-text-fill-color)$/,
    /^transparent$|^#(\w{6}00|\w{3}0)$|^\w+a\(.*,\s*0\)$|\/\s*0\)$/,
  ],
  [/^(clip|clip-path)$/, /\(/],
  [/^z-index$/, /^-/],
  [/^(display|visibility|opacity|content-visibility)$/, /\(/],
];

/** An `em` is taken to be small, so that only what is certainly far away counts as off screen. */
const PIXELS: Record<string, number> = { em: 12, rem: 12, pt: 1.3, mm: 3.7, cm: 37, in: 96 };

export const affectsVisibility = (property: string): boolean =>
  Object.hasOwn(HIDING_STYLES, property) || DOUBTFUL.some(([name]) => name.test(property));

/** Writes a value as a browser would compute it, with its lengths in pixels. */
function computed({ property, value }: Declaration): string {
  if (/^(opacity|scale|zoom|filter|transform|z-index|.*color)$/.test(property)) {
    return value.replace(/^[0.]+%?$/, '0');
  }
  return value.replace(/(?<![\w.])(\d*\.?\d+)([a-z%]*)/g, (whole, number: string, unit: string) => {
    const factor = Number(number) === 0 ? 0 : PIXELS[unit];
    return factor === undefined ? whole : `${Math.ceil(Number(number) * factor)}px`;
  });
}

export const hides = (declaration: Declaration): boolean =>
  HIDING_STYLES[declaration.property]?.test(computed(declaration)) === true;

export const mayHide = (declaration: Declaration): boolean =>
  DOUBTFUL.some(
    ([property, value]) => property.test(declaration.property) && value.test(computed(declaration)),
  );
