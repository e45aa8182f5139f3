import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import encode, { init } from '@jsquash/webp/encode.js';
import type { Bitmap } from './draw.js';

/** The lossless encoder needs several times the memory, and at 4K nobody sees the difference. */
const MOST_LOSSLESS_PIXELS = 2_200_000;
/** A page of text and flat shapes has far fewer pixels that differ from the one before. */
const MOST_FLAT_CHANGES = 0.08;
const SAMPLE_STRIDE = 7;

/** A phone's first picture is this large at most, and a whole hall fetches it at once. */
const PHONE = { pixels: 530_000, bytes: 60_000, qualities: [70, 45, 20, 5] };

const LOSSLESS = { lossless: 1, method: 1, quality: 20 };
const LOSSY = { method: 2, quality: 85 };

// Left to itself, the package fetches its WebAssembly as a browser would.
const wasm = createRequire(import.meta.url).resolve('@jsquash/webp/codec/enc/webp_enc_simd.wasm');
await init(new WebAssembly.Module(readFileSync(wasm)) as object);

function isFlat(pixels: Buffer): boolean {
  const colours = new Uint32Array(pixels.buffer, pixels.byteOffset, pixels.length / 4);
  let changes = 0;
  for (let at = 1; at < colours.length; at += SAMPLE_STRIDE) {
    if (colours[at] !== colours[at - 1]) changes++;
  }
  return changes * SAMPLE_STRIDE < MOST_FLAT_CHANGES * colours.length;
}

/** Lossy WebP halves the resolution of colour, which blurs coloured text, so it is for photographs. */
export async function asWebp({ width, height, pixels }: Bitmap): Promise<ArrayBuffer> {
  const data = pixels();
  const isLossless = width * height <= MOST_LOSSLESS_PIXELS && isFlat(data);
  const image = { data, width, height } as unknown as ImageData;
  let webp = await encode(image, isLossless ? LOSSLESS : LOSSY);
  for (const quality of width * height <= PHONE.pixels ? PHONE.qualities : []) {
    if (webp.byteLength > PHONE.bytes) webp = await encode(image, { ...LOSSY, quality });
  }
  return webp;
}
