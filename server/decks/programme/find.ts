/** Finds the decks that a path stands for, and reads what can be told of each without opening it. */
import { existsSync } from 'node:fs';
import { open, readdir, stat } from 'node:fs/promises';
import { basename, join, parse } from 'node:path';
import { printable } from '../../common/text.js';
import { documentsIn, findDocument, isDocument } from '../documents/locate.js';
import { BUILD_FOLDERS, chooseEntry, pagesIn } from '../html/files/locate.js';

const TITLE_WITHIN_BYTES = 64 * 1024;
const LONGEST_TITLE = 200;

/** Puts "Lecture 2" before "Lecture 10". */
export const inNaturalOrder = new Intl.Collator('en', { numeric: true }).compare;

export interface Found {
  paths: string[];
  /** Whether a document that is copied into the folder later is a deck too. */
  takesDocuments: boolean;
}

export const isFolder = async (path: string) =>
  (await stat(path).catch(() => undefined))?.isDirectory() ?? false;

const stemOf = (path: string) => parse(path).name.toLowerCase();
const hasIndex = (folder: string) => existsSync(join(folder, 'index.html'));

/** A path that holds no deck stands for itself, since opening it gives the sentence that says why. */
export async function decksAt(path: string): Promise<Found> {
  const itself = { paths: [path], takesDocuments: false };
  if (!(await isFolder(path))) return itself;
  const documents = await documentsIn(path);
  const document = await findDocument(path).catch(() => undefined);
  // If the folder's one deck was picked from among several documents, the others are its figures.
  if (document) return { paths: [document], takesDocuments: documents.length === 1 };
  if (await chooseEntry(path).catch(() => undefined)) return itself;

  const pages = await pagesIn(path).catch(() => []);
  const isProject = BUILD_FOLDERS.some((built) => hasIndex(join(path, built)));
  if (pages.length === 0 && (isProject || documents.length === 0)) return itself;
  const names = [
    ...pages,
    // A document with a page's name is that page's source or its print-out.
    ...documents.filter((name) => !pages.some((page) => stemOf(page) === stemOf(name))),
    // Beside a page, a folder with an index.html is usually its engine.
    ...(pages.length === 0 ? await deckFoldersIn(path) : []),
  ];
  return {
    paths: names.sort(inNaturalOrder).map((name) => join(path, name)),
    takesDocuments: true,
  };
}

async function deckFoldersIn(folder: string): Promise<string[]> {
  const names = await readdir(folder);
  return names.filter((name) => !name.startsWith('.') && hasIndex(join(folder, name)));
}

/** The document itself, or an HTML deck's entry page. */
export async function mainFileOf(path: string): Promise<string> {
  if (!(await isFolder(path))) return path;
  return join(path, await chooseEntry(path).catch(() => 'index.html'));
}

/** A page's `<title>`, or else the name of the file or folder. */
export async function titleOf(path: string, mainFile: string): Promise<string> {
  const fallback = path === mainFile ? parse(path).name : basename(path);
  const title = isDocument(mainFile) ? '' : await pageTitle(mainFile).catch(() => '');
  return printable((title || fallback).slice(0, LONGEST_TITLE));
}

async function pageTitle(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file
    .read(Buffer.alloc(TITLE_WITHIN_BYTES))
    .finally(() => file.close());
  const [{ decodeText }, { parseFragment }] = await Promise.all([
    import('../html/page/encoding.js'),
    import('parse5'),
  ]);
  const source = decodeText(buffer.subarray(0, bytesRead));
  const written = /<title\b[^>]*>([^<]*)</i.exec(source.text)?.[1] ?? '';
  const [text] = parseFragment(source.readable(written)).childNodes;
  return text && 'value' in text ? text.value.replace(/\s+/g, ' ').trim() : '';
}
