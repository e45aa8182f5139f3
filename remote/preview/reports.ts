/** A preview is someone's page, so what it reports is checked and cut to the server's limits. */
import { LIMITS } from '../../protocol/limits.js';
import type { Slide } from '../../protocol/messages.js';
import { readPaging } from '../../protocol/paging.js';
import type { Box, FromPreview, MediaInfo } from '../../protocol/preview.js';
import { clamp } from '../numbers.js';

const MOST_RECORDINGS = 20;
/** Room for the command around the slides. */
const ENVELOPE_BYTES = 100;

type Fields = Record<string, unknown>;
const fieldsOf = (value: unknown): Fields => Object(value) as Fields;
const isNumber = (value: unknown): value is number => Number.isFinite(value);
const textOf = (value: unknown, length: number) =>
  typeof value === 'string' ? value.slice(0, length) : '';

function readSlides(value: unknown): Slide[] | null {
  if (!Array.isArray(value) || value.length === 0) return null;
  const reported = Array.from(value.slice(0, LIMITS.slides), fieldsOf);
  // An outline that is too big to send keeps every slide, with shorter texts.
  for (let length: number = LIMITS.notesLength; ; length = Math.floor(length / 2)) {
    const slides = reported.map(({ title, steps, notes, text, id, signature, paging }) => ({
      title: textOf(title, Math.min(length, LIMITS.titleLength)),
      steps: isNumber(steps) ? clamp(Math.round(steps), 1, LIMITS.stepsPerSlide) : 1,
      // Missing notes are sent as an empty string. If the field were left out, the room would keep
      // notes that the author has deleted.
      notes: textOf(notes, length),
      ...(text ? { text: textOf(text, length) } : {}),
      ...(id ? { id: textOf(id, Math.min(length, LIMITS.titleLength)) } : {}),
      ...(signature ? { signature: textOf(signature, Math.min(length, LIMITS.titleLength)) } : {}),
      ...(paging && length >= LIMITS.titleLength ? { paging: readPaging(paging) } : {}),
    }));
    const bytes = new Blob([JSON.stringify(slides)]).size;
    if (bytes + ENVELOPE_BYTES <= LIMITS.commandBytes) return slides;
  }
}

function readBox(value: unknown): Box | undefined {
  const { left, top, width, height } = fieldsOf(value);
  const valid = isNumber(left) && isNumber(top) && isNumber(width) && isNumber(height);
  return valid && width >= 1 && height >= 1 ? { left, top, width, height } : undefined;
}

function readMedia(value: unknown): MediaInfo[] {
  const reported = Array.isArray(value) ? value.slice(0, MOST_RECORDINGS) : [];
  return Array.from(reported, fieldsOf).map(({ kind, duration }) => ({
    kind: kind === 'audio' ? 'audio' : 'video',
    duration: isNumber(duration) && duration > 0 ? duration : null,
  }));
}

export function readReport(data: unknown): FromPreview | undefined {
  const { deckhand, engine, slides, step, box, media } = fieldsOf(data);
  if (deckhand === 'ready') return { deckhand, engine: textOf(engine, LIMITS.titleLength) };
  if (deckhand === 'outline') return { deckhand, slides: readSlides(slides) };
  const slideBox = readBox(box);
  if (deckhand !== 'view' || !isNumber(step) || !slideBox) return undefined;
  return { deckhand, step, box: slideBox, media: readMedia(media) };
}
