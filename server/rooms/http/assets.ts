import { readdir, readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Request, Response } from 'express';
import { ProblemError } from '../../common/errors.js';
import { PACKAGE_ROOT } from '../../common/package-root.js';
import { Payload } from '../../common/payload.js';

const FOLDERS = { '': 'dist/browser', 'icons/': 'public/icons' };

/** Deckhand's own browser files, read and compressed once, since a whole hall asks for them together. */
export class Assets {
  private constructor(private readonly byName: Map<string, Payload>) {}

  static async load(): Promise<Assets> {
    const byName = new Map<string, Payload>();
    for (const [prefix, folder] of Object.entries(FOLDERS)) {
      for (const name of await readdir(join(PACKAGE_ROOT, folder)).catch(() => [])) {
        // The build also puts the type declarations of browser/ in this folder.
        if (!extname(name) || name.endsWith('.d.ts')) continue;
        const bytes = await readFile(join(PACKAGE_ROOT, folder, name));
        byName.set(prefix + name, await Payload.of(bytes, extname(name)));
      }
    }
    return new Assets(byName);
  }

  text(name: string): string {
    return this.get(name).bytes.toString();
  }

  send(name: string, request: Request, response: Response): Promise<void> {
    const payload = this.get(name);
    response.set({
      'Access-Control-Allow-Origin': '*',
      'Cross-Origin-Resource-Policy': 'cross-origin',
      'X-Content-Type-Options': 'nosniff',
    });
    return payload.send(request, response);
  }

  private get(name: string): Payload {
    const asset = this.byName.get(name);
    if (!asset) throw new ProblemError('not-found', 'Deckhand has no such file.');
    return asset;
  }
}
