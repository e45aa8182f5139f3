/** What the probe in a rehearsed page reports to the server. */
import type { Slide } from '../../../../protocol/messages.js';
import type { Rect, StepContent } from '../../../../protocol/pictures.js';

export interface View {
  /** The runs of text on screen. */
  text: string[];
  /** One name for each picture, video and frame on screen. */
  pictures: string[];
}

export interface Reading extends View {
  /** Whether anything in the page or its address has changed since the last move began. */
  hasChanged: boolean;
  isScrolled: boolean;
  /** Whether the engine shows a closing screen of its own, which is none of the deck's slides. */
  isPastEnd: boolean;
}

export interface PageText {
  text: string;
  /** It is in an element or an attribute that is named like a note. */
  isNote: boolean;
  /** A heading, or the first words of what looks like a slide: some step ought to show it. */
  opensSlide: boolean;
  /** It was on screen at some step, or could have been scrolled or clicked there. */
  wasShown: boolean;
}

export type StepText = Pick<StepContent, 'blocks' | 'links' | 'isInteractive' | 'language'>;

/** What it takes to say where a link within the deck leads. */
export interface LinkContext {
  /** The address of the server's root. */
  root: string;
  stepsById: [id: string, step: number][];
}

export interface Probe {
  /** Call it before each move. With `hurry`, the timers that answer the move run early. */
  beginMove(hurry: boolean): void;
  /** Ends the animations under way, and waits until the page is at rest, or for `limitMs`. */
  read(limitMs: number): Promise<Reading>;
  /** All the text that the page holds, without its engine's menus and help. */
  allText(): PageText[];
  /** The keys to try, best first. */
  nextKeys(): string[];
  /** Where to click to start the talk, in a deck that opens on a list of its slides. */
  startButton(): { x: number; y: number } | null;
  /** The middle of a button or a link that says it leads to the next slide. */
  nextButton(): { x: number; y: number } | null;
  /** The text and the links that are on screen. */
  stepText(context: LinkContext): StepText;
  /** For a preview: its slides, null if they can't be listed, or undefined if it hasn't said yet. */
  slides(): Promise<Slide[] | null | undefined>;
  /** Moves a preview to a step. Undefined means that it is still on its way, so ask again. */
  show(step: number): Promise<{ slides?: Slide[] | null } | undefined>;
  /** The box of the slide that a preview shows. */
  slideBox(): Rect;
}

export const PROBE = '__deckhandRehearsal';
