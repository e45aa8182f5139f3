import { dirname } from 'node:path';
import type { Request } from 'express';
import { quoted } from '../../common/text.js';
import type { Advice } from '../../common/advice.js';
import type { DeckFile } from './files/file-source.js';
import { encodedName, type Folder } from './files/folder.js';
import { isMarkdown } from './files/names.js';
import { nameIn } from './files/paths.js';
import { rootFix } from './unserved.js';

/** Any viewer can ask for any address, so both the reports and the remembered addresses are limited. */
const MOST_REPORTS = 5;
const MOST_ADDRESSES = 200;
const HIGHEST_CLIMB = 4;

/** Tells the speaker of files that exist, but were refused when a running page asked for them. */
export class Refusals {
  readonly advice: Advice[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly onAdvice: (advice: Advice) => void) {}

  async refused(request: Request, folder: Folder, file: DeckFile): Promise<void> {
    if (!this.isFirstReport(request, file.name)) return;
    if (file.needsReference) return this.outside(folder, file);
    if (!isMarkdown(file.name)) return;
    const href = encodedName(nameIn(dirname(folder.layout.entry), folder.pathOf(file.name)));
    this.add({
      what: `A browser asked for ${quoted(file.name)}, which is not served, as it may be a source with notes`,
      fix: `if slides are read from it, name it in the deck with <link rel="prefetch" href="${href}">`,
    });
  }

  /**
   * Looks for a missing file in the folders above, since a browser drops each `../` that would lead
   * above the site's root.
   */
  async missing(request: Request, folder: Folder, address: string): Promise<void> {
    if (address === 'favicon.ico' || !this.isFirstReport(request, address)) return;
    for (let levels = 1; levels <= HIGHEST_CLIMB; levels++) {
      const found = await folder.findName('../'.repeat(levels) + address);
      if (found.kind === 'file') return this.outside(folder, found.file);
    }
  }

  add(advice: Advice): void {
    if (this.advice.length >= MOST_REPORTS) return;
    if (this.advice.some(({ what }) => what === advice.what)) return;
    this.advice.push(advice);
    this.onAdvice(advice);
  }

  /** Call it after a save, which may have mended what was reported. */
  clear(): void {
    this.advice.length = 0;
    this.seen.clear();
  }

  private async outside(folder: Folder, { path = '' }: DeckFile): Promise<void> {
    this.add({
      what: `A browser asked for ${quoted(path)}, which is not served, as the deck doesn't name it`,
      fix: `if the deck needs it, ${await rootFix(folder, path)}`,
    });
  }

  private isFirstReport(request: Request, key: string): boolean {
    const isFull = this.advice.length >= MOST_REPORTS || this.seen.size >= MOST_ADDRESSES;
    if (isFull || !request.get('Referer') || this.seen.has(key)) return false;
    this.seen.add(key);
    return true;
  }
}
