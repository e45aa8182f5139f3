/** Tells whether a deck is a document. It is asked of every deck, so it imports nothing heavy. */
import { existsSync } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { extname, join, parse } from 'node:path';
import { DOCUMENT_EXTENSIONS } from '../../../protocol/decks.js';
import { SetupError } from '../../common/errors.js';
import { quoted } from '../../common/text.js';

const BUILD_FOLDERS = ['dist', 'build', '_site', 'public', 'out'];
const SOURCE_EXTENSIONS = ['.tex', '.typ', '.pdfpc'];

export const isDocument = (name: string): boolean =>
  DOCUMENT_EXTENSIONS.includes(extname(name).slice(1).toLowerCase());

async function filesIn(folder: string): Promise<string[]> {
  const items = await readdir(folder, { withFileTypes: true }).catch(() => []);
  // PowerPoint keeps `~$talk.pptx` beside a file that it has open.
  const files = items.filter((item) => !item.isDirectory() && !/^(\.|~\$)/.test(item.name));
  return files.map(({ name }) => name).sort();
}

/** A PDF with an office file's name was exported from it, and is offered as another way to show it. */
function documentsAmong(names: string[]): string[] {
  const stemOf = (name: string) => parse(name).name.toLowerCase();
  const isPdf = (name: string) => /\.pdf$/i.test(name);
  const all = names.filter(isDocument);
  const officeStems = new Set(all.filter((name) => !isPdf(name)).map(stemOf));
  return all.filter((name) => !isPdf(name) || !officeStems.has(stemOf(name)));
}

/** The names of the documents that lie directly in a folder. */
export const documentsIn = async (folder: string) => documentsAmong(await filesIn(folder));

/** The PDF, PowerPoint or OpenDocument file that DECK means; undefined for any other deck. */
export async function findDocument(deck: string): Promise<string | undefined> {
  const isFolder = (await stat(deck).catch(() => undefined))?.isDirectory();
  if (!isFolder) return isDocument(deck) ? deck : undefined;

  const names = await filesIn(deck);
  if (names.some((name) => /\.([sx]?html|htm)$/i.test(name))) return undefined;
  if (BUILD_FOLDERS.some((built) => existsSync(join(deck, built, 'index.html')))) return undefined;

  const documents = documentsAmong(names);
  // A LaTeX or Typst folder has its figures as PDFs too.
  const compiled = documents.filter((name) =>
    SOURCE_EXTENSIONS.some((extension) => names.includes(parse(name).name + extension)),
  );
  const [first, second] = compiled.length === 1 ? compiled : documents;
  if (first === undefined) return undefined;
  if (second === undefined) return join(deck, first);
  const listed = documents.slice(0, 3).map(quoted).join(', ');
  throw new SetupError(
    `${quoted(deck)} has several decks (${listed}${documents.length > 3 ? ' and more' : ''}): name the one to present, as in deckhand ${quoted(join(deck, first))}.`,
  );
}

/** Whether DECK is a document or a folder of them. `findDocument` rejects only if there are several. */
export const holdsDocuments = (deck: string): Promise<boolean> =>
  findDocument(deck).then(Boolean, () => true);
