import { promisify } from 'node:util';
import { constants, gzip } from 'node:zlib';
import type { Request, Response } from 'express';
import { errorCode, ProblemError } from './errors.js';
import { digestOf } from './cache.js';

/** Past this, a viewer would wait longer for tight compression than for the bytes it saves. */
const QUICK_COMPRESSION_BYTES = 4 * 1024 * 1024;
/** Up to this, the tightest compression is quick too. */
const TIGHT_COMPRESSION_BYTES = 256 * 1024;

function compressionLevel({ length }: Buffer): number {
  if (length > QUICK_COMPRESSION_BYTES) return constants.Z_BEST_SPEED;
  return length > TIGHT_COMPRESSION_BYTES
    ? constants.Z_DEFAULT_COMPRESSION
    : constants.Z_BEST_COMPRESSION;
}

/** A reply that is made once and sent to the whole hall. */
export class Payload {
  private compressed: Promise<Buffer> | undefined;

  private constructor(
    readonly bytes: Buffer,
    private readonly contentType: string,
    private readonly etag: string,
  ) {}

  /** `contentType` is sent as it is, unless it is a file's extension, such as `.js`. */
  static async of(bytes: Buffer, contentType: string): Promise<Payload> {
    return new Payload(bytes, contentType, `W/"${await digestOf(bytes)}"`);
  }

  async send(request: Request, response: Response, { isPrivate = false } = {}): Promise<void> {
    response.vary('Accept-Encoding');
    if (isPrivate) response.setHeader('Cache-Control', 'no-store');
    else if (answerIfUnchanged(request, response, this.etag)) return;
    let body = this.bytes;
    if (request.acceptsEncodings('gzip', 'identity') === 'gzip') {
      const level = compressionLevel(body);
      body = await (this.compressed ??= promisify(gzip)(body, { level, chunkSize: 256 * 1024 }));
      response.setHeader('Content-Encoding', 'gzip');
    }
    if (this.contentType.startsWith('.')) response.type(this.contentType);
    else response.setHeader('Content-Type', this.contentType);
    response.setHeader('Content-Length', body.length);
    response.end(request.method === 'HEAD' ? undefined : body);
  }
}

/** Browsers keep a copy but ask each time, so a saved deck is never shown stale. */
function answerIfUnchanged(request: Request, response: Response, etag: string): boolean {
  response.setHeader('Cache-Control', 'no-cache');
  response.setHeader('ETag', etag);
  const isUnchanged = request.get('If-None-Match')?.includes(etag.replace('W/', '')) === true;
  if (isUnchanged) response.status(304).end();
  return isUnchanged;
}

/** Streams a file as it is, whole or in a range. */
export function streamFile(
  request: Request,
  response: Response,
  root: string,
  file: { name: string; size: number; version: string },
): Promise<void> {
  if (answerIfUnchanged(request, response, `"${file.version}"`)) return Promise.resolve();
  return new Promise((resolve, reject) => {
    response.sendFile(file.name, { root, dotfiles: 'allow' }, (error?: Error) => {
      if (!error || response.headersSent || errorCode(error) === 'ECONNABORTED') return resolve();
      for (const name of ['Content-Type', 'ETag', 'Last-Modified']) response.removeHeader(name);
      const { status } = error as { status?: number };
      if (status === 416) {
        reject(
          new ProblemError(
            'invalid',
            `That range is not within the file's ${file.size} bytes.`,
            416,
          ),
        );
      } else if (status === 412) {
        reject(new ProblemError('invalid', 'The file is not the version that was asked for.', 412));
      } else reject(error);
    });
  });
}
