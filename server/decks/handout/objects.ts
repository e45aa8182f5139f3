/** Lenient ways to read a PDF's objects: what is missing, or of another type, is undefined or empty. */
import {
  decodePDFRawStream,
  PDFArray,
  PDFDict,
  PDFName,
  PDFNumber,
  PDFRawStream,
  PDFStream,
  type PDFObject,
} from '@cantoo/pdf-lib';

type Maybe = PDFObject | undefined;

export function dictOf(object: Maybe): PDFDict | undefined {
  if (object instanceof PDFStream) return object.dict;
  return object instanceof PDFDict ? object : undefined;
}

/** Follows keys through dictionaries and streams. A key may have its slash. */
export function at(object: Maybe, ...keys: string[]): Maybe {
  const child = (parent: Maybe, key: string) =>
    dictOf(parent)?.lookup(PDFName.of(key.replace(/^\//, '')));
  return keys.reduce(child, object);
}

/** An object that is not an array counts as its only item. */
export function itemsOf(object: Maybe): PDFObject[] {
  if (!(object instanceof PDFArray)) return object ? [object] : [];
  return object.asArray().flatMap((_, index) => object.lookup(index) ?? []);
}

export const numberOf = (object: Maybe) =>
  object instanceof PDFNumber ? object.asNumber() : undefined;

/** Undefined unless it is an array of just so many items. */
export function numbersOf<Tuple extends number[]>(object: Maybe, length: Tuple['length']) {
  const numbers = itemsOf(object).map((item) => numberOf(item) ?? 0);
  return numbers.length === length ? (numbers as Tuple) : undefined;
}

export const nameOf = (object: Maybe) =>
  object instanceof PDFName ? object.decodeText() : undefined;

/** The content of a stream, or of an array of streams, as Latin-1 text. */
export function contentOf(object: Maybe): string {
  return itemsOf(object)
    .flatMap((stream) => (stream instanceof PDFRawStream ? stream : []))
    .map((stream) => Buffer.from(decodePDFRawStream(stream).decode()).toString('latin1'))
    .join('\n');
}

/** What an array, a dictionary or a stream holds. References are not followed. */
export function childrenOf(object: Maybe): PDFObject[] {
  return object instanceof PDFArray ? object.asArray() : (dictOf(object)?.values() ?? []);
}
