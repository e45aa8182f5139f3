import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { expect } from 'vitest';
import { tempFolder } from '../support/folders.js';

const poppler = (tool, ...args) => execFileSync(tool, args, { maxBuffer: 1e8, stdio: 'pipe' });

/** A PDF as Poppler reads it. */
export function readHandout(path) {
  const bytes = readFileSync(path);
  const text = (...flags) => poppler('pdftotext', ...flags, path, '-').toString();
  return {
    bytes,
    pages: text()
      .split('\f')
      .slice(0, -1)
      .map((page) => page.replace(/\s+/g, ' ').trim()),
    bookmarks: Array.from(
      poppler('pdftohtml', '-xml', '-stdout', '-i', path)
        .toString()
        .matchAll(/<item page="(\d+)">(.*?)</g),
      ([, page, title]) => `${page} ${title}`,
    ),
    pictures: poppler('pdfimages', '-list', path).toString().trim().split('\n').length - 2,
    /** The colour at a place on a page, given in shares of its width and height. */
    colourAt(page, across, down) {
      const place = [
        '-x',
        Math.round(across * 400),
        '-y',
        Math.round(down * 400),
        '-W',
        1,
        '-H',
        1,
      ];
      const flags = ['-f', page, '-l', page, '-scale-to-x', 400, '-scale-to-y', 400, ...place];
      return `#${poppler('pdftoppm', ...flags.map(String), path)
        .subarray(-3)
        .toString('hex')}`;
    },
  };
}

export async function handoutOf(server, query = '') {
  const response = await server.request(`/handout.pdf${query}`, { method: 'GET' });
  expect(response.status, response.ok ? '' : await response.text()).toBe(200);
  const bytes = Buffer.from(await response.arrayBuffer());
  return readHandout(join(tempFolder({ 'handout.pdf': bytes }), 'handout.pdf'));
}

/**
 * All the text in a PDF, however it is hidden: Poppler's reading of its pages with the crop taken
 * away, its metadata and its attachments, and then the bytes of every object, used or not.
 */
export async function everyLayerOf(bytes) {
  const { PDFDocument, PDFName } = await import('@cantoo/pdf-lib');
  const document = await PDFDocument.load(bytes, { updateMetadata: false });
  const objects = document.context.enumerateIndirectObjects().map(([, object]) => {
    if (!object.contents) return String(object);
    try {
      return object.dict + inflateSync(object.contents).toString('latin1');
    } catch {
      return object.dict + Buffer.from(object.contents).toString('latin1');
    }
  });
  for (const page of document.getPages()) {
    page.node.delete(PDFName.of('CropBox'));
    page.setMediaBox(-3000, -3000, 7000, 7000);
  }
  const path = join(tempFolder({ 'wide.pdf': await document.save() }), 'wide.pdf');
  const raw = objects.join('\n');
  // Strings may be written in hexadecimal or as UTF-16, and kerning splits words.
  const strings = raw
    .replace(/<([\da-f\s]+)>/gi, (_, hex) => `(${Buffer.from(hex, 'hex').toString('latin1')})`)
    .replace(/\)[-\d.\s]*\(|\0/g, '');
  const readings = [
    ['pdftotext', '-raw', path, '-'],
    ['pdfinfo', '-meta', path],
    ['pdfinfo', '-custom', path],
    ['pdfdetach', '-list', path],
  ].map((command) => poppler(...command).toString());
  return [...readings, strings].join('\n');
}

export const line = (color, ...points) => ({ color, points, width: 300 });
