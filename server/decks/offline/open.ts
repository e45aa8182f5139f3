import { basename, dirname, join, resolve } from 'node:path';
import { asSentence, type Advice } from '../../common/advice.js';
import { defaultDataFolder, isUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import { OfflineCopy } from './copy.js';
import { CopyStore } from './store.js';

/** A folder and its index.html are one deck, although each has a data folder of its own. */
export function dataFoldersOf(deck: string, data: string | undefined): string[] {
  if (data !== undefined) return [resolve(data)];
  const twin = basename(deck) === 'index.html' ? dirname(deck) : join(deck, 'index.html');
  return [deck, twin].map(defaultDataFolder);
}

/** The deck's saved copy, if it has one. A copy that can't be used never stops a talk. */
export async function openOfflineCopy(
  { deck, data }: { deck?: string; data?: string },
  warn: (sentence: string, advice: Advice) => void,
): Promise<OfflineCopy | undefined> {
  if (deck === undefined || isUrl(deck)) return undefined;
  const report = (what: string, fix = 'run "deckhand offline" again') =>
    warn(asSentence({ what, fix }), { what, fix });
  const copies: OfflineCopy[] = [];
  for (const folder of dataFoldersOf(deck, data)) {
    const store = new CopyStore(folder);
    const subject = `The offline copy in ${quoted(store.folder)}`;
    const index = await store.read();
    if (index === 'newer')
      report(`${subject} is from a newer Deckhand, so it is not used`, 'upgrade');
    if (index === 'damaged') report(`${subject} is damaged`);
    if (typeof index === 'string') continue;
    const isWhole = await Promise.all(index.files.map((file) => store.isWhole(file)));
    if (isWhole.includes(false)) report(`${subject} has lost files`);
    const files = index.files.filter((_, at) => isWhole[at]);
    copies.push(new OfflineCopy(store, { ...index, files }));
  }
  return copies.sort((a, b) => b.index.savedAt - a.index.savedAt)[0];
}
