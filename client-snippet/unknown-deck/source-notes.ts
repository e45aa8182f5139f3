/**
 * Reads the notes from a deck's source, for a deck whose script takes them out of the page or
 * leaves them in its Markdown.
 */
import type { Slide } from '../../protocol/messages.js';
import { MARKDOWN_NOTE, NOTES } from '../../protocol/notes.js';
import { PREVIEW_FRAME_NAME } from '../../protocol/preview.js';
import { htmlOf, textAsHtml, within } from '../page/dom.js';

const FRONT_MATTER = /^---\n(?:[\w-]+:.*\n|[ \t].*\n|\n)*---\n/;
const RULE = /^---[ \t]*$/m;
const CODE = /^```[^]*?^```/gm;

async function read(url: string): Promise<string[]> {
  try {
    const response = await fetch(url);
    return response.ok ? [await response.text()] : [];
  } catch {
    return [];
  }
}

/** The Markdown files that the page has loaded, in that order. */
async function loadedMarkdown(): Promise<string[]> {
  const urls = performance
    .getEntriesByType('resource')
    .map(({ name }) => name)
    .filter((url) => url.startsWith(`${origin}/`) && /\.(md|markdown)(\?|$)/i.test(url));
  const files = (await Promise.all([...new Set(urls)].map(read))).flat();
  return files.map((text) => text.replace(/\r/g, '').replace(FRONT_MATTER, '').replace(CODE, ''));
}

function noteIn(markdown: string): string {
  const marker = MARKDOWN_NOTE.exec(markdown);
  return marker ? textAsHtml(markdown.slice(marker.index + marker[0].length).trim()) : '';
}

/** A slide is a file, or what lies between two rules, whichever gives `count` of them. */
async function inMarkdown(count: number): Promise<string[] | undefined> {
  const files = await loadedMarkdown();
  const parts = files.flatMap((file) => file.split(RULE)).filter((part) => part.trim());
  return [files, parts].find(({ length }) => length === count)?.map(noteIn);
}

/** Takes for the slides the `count` siblings with one tag, of which one holds the first note. */
async function inPageSource(count: number): Promise<string[] | undefined> {
  const [html = ''] = await read(location.href);
  // Most pages have no notes, and parsing a large page is slow, so the text is searched first.
  if (!/<notes|class=[^>]{0,200}note/i.test(html)) return undefined;
  const source = new DOMParser().parseFromString(html, 'text/html');
  for (let slide = source.querySelector(NOTES)?.parentElement; slide; slide = slide.parentElement) {
    const { localName, parentElement } = slide;
    const row = [...(parentElement?.children ?? [])].filter((each) => each.localName === localName);
    if (row.length === count) return row.map((each) => htmlOf(within(each, NOTES)));
  }
  return undefined;
}

export async function withNotesFromSource(slides: Slide[]): Promise<Slide[]> {
  const isForRemote = window.name.startsWith(PREVIEW_FRAME_NAME);
  if (!isForRemote || slides.some(({ notes }) => notes)) return slides;
  const notes = (await inMarkdown(slides.length)) ?? (await inPageSource(slides.length));
  return notes ? slides.map((slide, at) => ({ ...slide, notes: notes[at] })) : slides;
}
