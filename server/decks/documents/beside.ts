/** Files that belong with a deck have its name and another extension. */
import { readdir } from 'node:fs/promises';
import { join, parse } from 'node:path';

/** Finds TALK.PDFPC beside talk.pdf too. The first of `extensions` that exists wins. */
export async function fileBeside(path: string, extensions: string[]): Promise<string | undefined> {
  const { dir, name } = parse(path);
  const names = await readdir(dir || '.').catch(() => []);
  const [found] = extensions.flatMap(
    (extension) =>
      names.find((other) => other === name + extension) ??
      names.filter((other) => other.toLowerCase() === (name + extension).toLowerCase()),
  );
  return found && join(dir, found);
}
