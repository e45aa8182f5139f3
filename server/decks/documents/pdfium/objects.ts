/** Where a page's texts, images and drawings are, and what tells its graphics from another page's. */
import { createHash } from 'node:crypto';
import type { PageSpace } from './geometry.js';
import { intOut, OUT, pdfium, withBytes } from './library.js';
import type { PageObject } from './types.js';

const KINDS: Record<number, PageObject['kind']> = { 1: 'text', 3: 'image' };
/** Backgrounds are drawn first and printed notes last, so a crowded page's middle can be skipped. */
const READ_FROM_EACH_END = 100;
const MOST_IMAGES = 8;
const LARGEST_COMPARED_BYTES = 8 * 1024 * 1024;
const IMAGE_SAMPLES = 4096;

export function readObjects(page: number, space: PageSpace) {
  const count = pdfium.FPDFPage_CountObjects(page);
  const objects: PageObject[] = [];
  const images: string[] = [];
  const drawings: number[] = [];
  for (let index = 0; index < count; index++) {
    if (index === READ_FROM_EACH_END) index = Math.max(index, count - READ_FROM_EACH_END);
    const handle = pdfium.FPDFPage_GetObject(page, index);
    if (!pdfium.FPDFPageObj_GetBounds(handle, OUT, OUT + 4, OUT + 8, OUT + 12)) continue;
    const box = space.rectOut();
    const kind = KINDS[pdfium.FPDFPageObj_GetType(handle)] ?? 'drawing';
    objects.push({ kind, box });
    if (kind === 'image' && images.length < MOST_IMAGES) images.push(imageDigest(handle));
    if (kind !== 'drawing') continue;
    drawings.push(...Object.values(box).map((share) => Math.round(share * 100)));
    if (pdfium.FPDFPageObj_GetFillColor(handle, OUT, OUT + 4, OUT + 8, OUT + 12))
      drawings.push(intOut(0), intOut(1), intOut(2));
  }
  return { objects, graphics: [...images, digestOf(drawings.join())] };
}

const digestOf = (data: string | Uint8Array) => createHash('sha256').update(data).digest('base64');

function imageDigest(image: number): string {
  const length = pdfium.FPDFImageObj_GetImageDataRaw(image, 0, 0);
  if (length > LARGEST_COMPARED_BYTES) return `${length}`;
  const stride = Math.ceil(length / IMAGE_SAMPLES);
  const samples = withBytes(
    (...to) => pdfium.FPDFImageObj_GetImageDataRaw(image, ...to),
    (bytes) => new Uint8Array(IMAGE_SAMPLES).map((_, at) => bytes[at * stride] ?? 0),
  );
  return length + digestOf(samples);
}
