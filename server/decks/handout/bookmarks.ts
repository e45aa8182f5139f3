import {
  PDFHexString,
  PDFName,
  type PDFDocument,
  type PDFPage,
  type PDFRef,
} from '@cantoo/pdf-lib';

export interface Bookmark {
  title: string;
  page: PDFPage;
  children?: Bookmark[];
}

export function addBookmarks({ context, catalog }: PDFDocument, bookmarks: Bookmark[]): void {
  /** Writes the entries of one level, and returns what their parent says of them. */
  function addLevel(level: Bookmark[], Parent: PDFRef) {
    const refs = level.map(() => context.nextRef());
    for (const [index, { title, page, children = [] }] of level.entries()) {
      const own = refs[index] as PDFRef;
      const entry = {
        Title: PDFHexString.fromText(title),
        Dest: [page.ref, 'Fit'],
        Parent,
        Prev: refs[index - 1],
        Next: refs[index + 1],
        ...(children.length > 0 && { ...addLevel(children, own), Count: children.length }),
      };
      context.assign(own, context.obj(entry));
    }
    return { First: refs[0], Last: refs.at(-1) };
  }

  const root = context.nextRef();
  const Count = bookmarks.reduce((sum, { children = [] }) => sum + 1 + children.length, 0);
  context.assign(root, context.obj({ Type: 'Outlines', ...addLevel(bookmarks, root), Count }));
  catalog.set(PDFName.of('Outlines'), root);
}
