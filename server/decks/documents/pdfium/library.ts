/** PDFium's C interface, and the ways to pass values through its memory. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { init } from '@embedpdf/pdfium';

const MOST_MEMORY = 768 * 1024 * 1024;
const WASM_PAGE = 64 * 1024;

const wasm = readFileSync(createRequire(import.meta.url).resolve('@embedpdf/pdfium/pdfium.wasm'));
export const pdfium = await init({
  wasmBinary: new Uint8Array(wasm).buffer,
  print: () => undefined,
  printErr: () => undefined,
});
pdfium.PDFiumExt_Init();

const runtime = pdfium.pdfium;
const { malloc, free } = runtime.wasmExports;
const { memory } = runtime.wasmExports as unknown as { memory: WebAssembly.Memory };

/** These run for every character, where the package's wrappers cost more than the calls. */
export const perCharacter = runtime.wasmExports as unknown as Record<
  'FPDFText_GetUnicode' | 'FPDFText_GetLooseCharBox' | 'FPDFText_HasUnicodeMapError',
  (textPage: number, index: number, out?: number) => number
>;

let ranOutOfMemory = false;
const grow = memory.grow.bind(memory);
memory.grow = (pages) => {
  ranOutOfMemory = memory.buffer.byteLength + pages * WASM_PAGE > MOST_MEMORY;
  if (ranOutOfMemory) throw new RangeError();
  return grow(pages);
};

/** PDFium either aborts when memory is refused, or leaves a picture out without a word. */
export function withinMemory<Result>(work: () => Result): Result {
  let result: Result | undefined;
  try {
    result = work();
  } catch (error) {
    if (!ranOutOfMemory) throw error;
  }
  if (ranOutOfMemory) throw new Error('it needs too much memory');
  return result as Result;
}

export const memoryBytes = () => memory.buffer.byteLength;

/** A view of PDFium's memory. The next call into PDFium may make it invalid. */
export const bytesAt = (pointer: number, length: number) =>
  Buffer.from(memory.buffer, pointer, length);

/** The address at which calls write the numbers that they hand back. */
export const OUT = malloc(64);
export const intOut = (index = 0) => runtime.HEAP32[OUT / 4 + index] ?? 0;
export const floatOut = (index = 0) => runtime.HEAPF32[OUT / 4 + index] ?? 0;
export const doubleOut = (index = 0) => runtime.HEAPF64[OUT / 8 + index] ?? 0;

export const readCString = (pointer: number): string => runtime.UTF8ToString(pointer);

/** A C struct of 32-bit fields, which is never freed. */
export function struct(fields: number[]): number {
  const pointer = malloc(4 * fields.length);
  runtime.HEAPU32.set(fields, pointer / 4);
  return pointer;
}

/** A C function that takes `arity` integers. */
export const callback = (arity: number, run: (...values: number[]) => number): number =>
  runtime.addFunction(run, 'i'.repeat(arity + 1));

/** A call that says how many bytes it needs, and fills a buffer that has room for them. */
type Fill = (buffer: number, bytes: number) => number;

/** The bytes are freed when `use` returns. */
export function withBytes<Result>(fill: Fill, use: (bytes: Buffer) => Result): Result {
  const length = fill(0, 0);
  if (length <= 0) return use(Buffer.alloc(0));
  const buffer = malloc(length);
  try {
    fill(buffer, length);
    return use(bytesAt(buffer, length));
  } finally {
    free(buffer);
  }
}

export const readString = (fill: Fill, encoding: 'utf16le' | 'utf8' = 'utf16le'): string =>
  withBytes(fill, (bytes) => bytes.toString(encoding).replaceAll('\0', ''));
