/**
 * Old libraries, such as Prototype.js and MooTools, replace built-ins with their own. The build
 * injects this file, so that these names mean the standard ones throughout a bundle, Socket.IO
 * included. The page keeps its own.
 */

// A class that a library has replaced can still be reached as the parent of its subclasses.
const StandardElement = /* @__PURE__ */ Object.getPrototypeOf(HTMLElement) as unknown;
const StandardEvent = /* @__PURE__ */ Object.getPrototypeOf(UIEvent) as unknown;

let spareJson: JSON | undefined;

/** MooTools 1.2 replaces the whole of `JSON`, so it is taken from an empty frame. */
function json(): JSON {
  if ('stringify' in globalThis.JSON) return globalThis.JSON;
  if (spareJson) return spareJson;
  const frame = document.documentElement.appendChild(document.createElement('iframe'));
  spareJson = (frame.contentWindow as typeof window).JSON;
  frame.remove();
  return spareJson;
}

type Replacer = (this: unknown, key: string, value: unknown) => unknown;

/** Prototype.js adds `Array.prototype.toJSON`, which would turn each array into a string. */
function stringify(value: unknown, replacer?: Replacer | null, space?: number): string {
  function keepArrays(this: Record<string, unknown>, key: string, converted: unknown) {
    const kept = Array.isArray(this[key]) ? this[key] : converted;
    return replacer ? replacer.call(this, key, kept) : kept;
  }
  return json().stringify(value, keepArrays, space);
}

const parse: JSON['parse'] = (...args) => json().parse(...args);

/** The old libraries' `Array.from` accepts neither a set nor a mapping function. */
function from(
  source: Iterable<unknown> | ArrayLike<unknown>,
  map: (item: unknown, index: number) => unknown = (item) => item,
): unknown[] {
  const items: unknown[] =
    Symbol.iterator in Object(source)
      ? [...(source as Iterable<unknown>)]
      : [...Array.prototype.slice.call(source)];
  return items.map((item, index) => map(item, index));
}

export {
  from as 'Array.from',
  parse as 'JSON.parse',
  StandardElement as Element,
  StandardEvent as Event,
  stringify as 'JSON.stringify',
};
