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

/** A view that is good until the next call into PDFium. */
export const bytesAt = (pointer: number, length: number) =>
  Buffer.from(memory.buffer, pointer, length);

/** Room for the numbers that a call hands back. */
export const OUT = malloc(64);
export const intOut = (index = 0) => runtime.HEAP32[OUT / 4 + index] ?? 0;
export const floatOut = (index = 0) => runtime.HEAPF32[OUT / 4 + index] ?? 0;
export const doubleOut = (index = 0) => runtime.HEAPF64[OUT / 8 + index] ?? 0;

/** A C struct of 32-bit fields, which is never freed. */
export function struct(fields: number[]): number {
  const pointer = malloc(4 * fields.length);
  runtime.HEAPU32.set(fields, pointer / 4);
  return pointer;
}

/** A C function that takes `arity` integers. */
export const callback = (arity: number, run: (...values: number[]) => number): number =>
  runtime.addFunction(run, 'i'.repeat(arity + 1));

/** For the calls that say how many bytes they need, and fill a buffer that has room for them. */
export function readString(
  fill: (buffer: number, bytes: number) => number,
  encoding: 'utf16le' | 'utf8' = 'utf16le',
): string {
  const length = fill(0, 0);
  if (length <= 0) return '';
  const buffer = malloc(length);
  try {
    fill(buffer, length);
    return bytesAt(buffer, length).toString(encoding).replaceAll('\0', '');
  } finally {
    free(buffer);
  }
}
