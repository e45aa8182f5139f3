/** Sums up what is on a slide, so that the room can find the slide again after an edit. */
import { ENGINES } from '../../protocol/engines.js';
import type { Slide } from '../../protocol/messages.js';
import { unseenWith, type ListedSlide } from './dom.js';

/** Only some copies of the deck have the notes, so they are left out. */
const UNSEEN = unseenWith(ENGINES.flatMap(({ notes }) => notes ?? []).join());
const MOST_PARTS = 24;
const MEDIA = 'img,video,audio,source,iframe,embed,object,image';
const ADDRESSES = ['data-src', 'src', 'data', 'href'];
const BACKGROUNDS = ['data-background-image', 'data-background', 'data-background-video'];

/** FNV-1a, since `crypto.subtle` is missing on plain HTTP. */
function shortHash(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

function addressOf(element: Element): string | undefined {
  const names = element.matches(MEDIA) ? ADDRESSES : BACKGROUNDS;
  const given = names.map((name) => element.getAttribute(name)).find(Boolean);
  return given ?? /url\([^)]+/.exec(element.getAttribute('style') ?? '')?.[0];
}

function signatureOf(slide: Element): string {
  const parts = new Set<string>();
  const visit = (node: Node): void => {
    if (node instanceof Element && node !== slide && node.matches(UNSEEN)) return;
    const text = node instanceof Text ? node.data.trim().replace(/\s+/g, ' ') : undefined;
    const part = node instanceof Element ? addressOf(node) : text;
    if (part) parts.add(shortHash(part));
    node.childNodes.forEach(visit);
  };
  visit(slide);
  // Keeping the lowest hashes picks mostly the same parts in every version of the slide, wherever
  // in the slide the edit was.
  return [...parts].sort().slice(0, MOST_PARTS).join(' ');
}

/** Replaces a slide's element by its id and its signature. */
export function signed({ element, ...slide }: ListedSlide): Slide {
  if (!(element instanceof Element)) return slide;
  return { ...slide, id: element.id || undefined, signature: signatureOf(element) };
}
