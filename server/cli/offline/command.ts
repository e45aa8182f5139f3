import { commandLine } from '../trial-run/command-line.js';
import { counted } from '../trial-run/findings.js';
import { progressOn } from '../../common/progress.js';
import { shortened } from '../../decks/rehearsal/views.js';
import { printable, quoted } from '../../common/text.js';
import { LIMITS } from '../../decks/offline/collection.js';
import { saveOffline, type SaveOptions, type Saving } from './save.js';

const MOST_LISTED = 8;

/** `deckhand offline`. Resolves to the exit code. */
export async function runOffline(deck: string, options: SaveOptions): Promise<number> {
  const progress = progressOn(process.stderr);
  const saving = await saveOffline(deck, { ...options, progress: progress.show }).finally(
    progress.erase,
  );
  console.log(describeSaving(saving, commandLine('', deck, options)));
  return saving.result === 'saved' || saving.result === 'needless' ? 0 : 1;
}

function sizeOf(files: { size: number }[]): string {
  const kilobytes = files.reduce((sum, { size }) => sum + size, 0) / 1024;
  return kilobytes < 1000 ? `${Math.ceil(kilobytes)} kB` : `${(kilobytes / 1024).toFixed(1)} MB`;
}

/** A heading for each group, with some of its addresses. */
function listed<Item extends { url: string }>(
  items: Item[],
  groupOf: (item: Item) => string,
  heading: (group: string, members: Item[]) => string,
): string[] {
  return [...new Set(items.map(groupOf))].map((group) => {
    const members = items.filter((item) => groupOf(item) === group);
    const lines = members.slice(0, MOST_LISTED).map(({ url }) => printable(shortened(url, 150)));
    if (members.length > lines.length) lines.push(`and ${members.length - lines.length} more`);
    return [heading(group, members), ...lines].join('\n    ');
  });
}

export function describeSaving(saving: Saving, startCommand: string): string {
  const saved = listed(
    saving.files,
    ({ url }) => new URL(url).host,
    (host, files) => `Saved from ${host}: ${counted(files.length, 'file')}, ${sizeOf(files)}`,
  );
  const unsaved = listed(
    saving.unsaved,
    ({ why }) => why,
    (why) => `Can't be saved, because ${why}.`,
  );
  return [...saved, ...unsaved, conclusion(saving, startCommand)].join('\n\n');
}

function conclusion(saving: Saving, startCommand: string): string {
  const { result, files, unsaved, folder, hadCopy, steps } = saving;
  const rest =
    unsaved.length > 0
      ? `needs the internet for ${counted(unsaved.length, 'file')}`
      : 'needs no internet';
  if (result === 'needless') return `There is nothing to save: the deck ${rest}.`;
  if (result === 'failed') {
    const again = 'Check the connection, and run this again';
    return hadCopy
      ? `Nothing was saved, and the old copy is kept.\n${again}; to do without those files, first delete ${quoted(folder)}.`
      : `Nothing was saved. ${again}.`;
  }
  return [
    `Saved ${counted(files.length, 'file')}, ${sizeOf(files)} (the limit is ${LIMITS.copyMegabytes} MB), in ${quoted(folder)}.`,
    `${steps}; ${rest}.`,
    `The copy is used whenever you start: ${startCommand}`,
  ].join('\n');
}
