/**
 * Prototype.js gives some standard methods another meaning. A bundle can have its own globals (see
 * built-ins.ts), but it shares methods with the page. So each such method is wrapped: a call that
 * only standard code would make gets the standard result, and any other goes to the library.
 */

type Method = (this: never, ...args: never[]) => unknown;

const mended = new WeakSet<Method>();

function mend(owner: object, name: string, serveBoth: (theirs: Method) => Method): void {
  const methods = owner as Record<string, Method>;
  const theirs = methods[name];
  if (!theirs || mended.has(theirs) || `${theirs}`.includes('[native code]')) return;
  mended.add((methods[name] = serveBoth(theirs)));
}

function entries(this: unknown[]) {
  return [...this].map((item, index) => [index, item])[Symbol.iterator]();
}

function mendMethods(): void {
  // The last version of Prototype.js deletes `Array.prototype.entries`.
  if (!([] as Partial<unknown[]>).entries) {
    const method = { value: entries, writable: true, configurable: true };
    Object.defineProperty(Array.prototype, 'entries', method);
    mended.add(entries);
  }
  // In earlier versions, `entries` returns a copy of the array. Code from that time indexes the
  // copy and never iterates over it, so the copy can be given the standard iterator.
  mend(
    Array.prototype,
    'entries',
    (theirs) =>
      function (this: unknown[]) {
        const pairs = () => entries.call(this);
        return Object.assign(Reflect.apply(theirs, this, []), { [Symbol.iterator]: pairs });
      },
  );
  // The library's `reduce` takes no arguments, so a call with a callback wants the standard one.
  mend(
    Array.prototype,
    'reduce',
    (theirs) =>
      function (this: unknown[], add?: (...args: unknown[]) => unknown, ...start: unknown[]) {
        if (!add) return Reflect.apply(theirs, this, []);
        const last = this.length - 1;
        const addInOrder = (sum: unknown, item: unknown, index: number) =>
          add(sum, item, last - index, this);
        return Reflect.apply([].reduceRight, [...this].reverse(), [addInOrder, ...start]);
      },
  );
  // The library's `remove` throws for an element that has no parent.
  mend(
    HTMLElement.prototype,
    'remove',
    (theirs) =>
      function (this: HTMLElement) {
        return this.parentNode ? Reflect.apply(theirs, this, []) : this;
      },
  );
}

/**
 * Wraps the methods now and whenever a script loads, since the library may come after the snippet.
 */
export function mendReplacedMethods(): void {
  mendMethods();
  document.addEventListener('load', mendMethods, true);
  document.addEventListener('readystatechange', mendMethods);
}
