import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { SetupError } from '../errors.js';
import { quoted } from '../text.js';

export async function locateDeck(path: string): Promise<{ root: string; entry: string }> {
  const real = await realpath(path).catch(() => {
    throw new SetupError(`There is no deck at ${quoted(path)}: give an HTML file or its folder.`);
  });
  if (!(await stat(real)).isDirectory()) return { root: dirname(real), entry: basename(real) };
  const pages = (await readdir(real)).filter((name) => /^[^.].*\.html?$/i.test(name));
  const entry = pages.length === 1 ? pages[0] : pages.find((name) => /^index\./i.test(name));
  if (entry) return { root: real, entry };
  throw new SetupError(
    pages[0]
      ? `${quoted(path)} has several pages and no index.html: name one, such as ${quoted(join(path, pages[0]))}.`
      : `${quoted(path)} has no HTML page: give the folder that your deck was built into.`,
  );
}
