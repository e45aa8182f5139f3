import { gzipSync } from 'node:zlib';
import type { Response } from 'express';
import type { Asker, StepFile } from '../../common/deck-steps.js';

export const CACHE_FOREVER = 'public, max-age=31536000, immutable';
/** A shorter reply fits in one packet, so compressing it would gain nothing. */
const LEAST_COMPRESSED_BYTES = 1_000;

export function askerOf(response: Response, isStage: boolean): Asker {
  const leaving = new AbortController();
  if (response.closed) leaving.abort();
  response.once('close', () => leaving.abort());
  return { isStage, signal: leaving.signal };
}

export function sendStepFile(response: Response, file: StepFile): void {
  let { bytes } = file;
  if (file.type === 'application/json' && bytes.length >= LEAST_COMPRESSED_BYTES) {
    response.vary('Accept-Encoding');
    if (response.req.acceptsEncodings('gzip', 'identity') === 'gzip') {
      response.setHeader('Content-Encoding', 'gzip');
      bytes = gzipSync(bytes);
    }
  }
  response.writeHead(200, {
    'Content-Type': file.type,
    'Content-Length': bytes.length,
    'Cache-Control': file.isPlaceholder ? 'no-store' : CACHE_FOREVER,
  });
  response.end(bytes);
}
