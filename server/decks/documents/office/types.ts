/** What is read from an office file. It is plain data, since it crosses threads and is cached. */
import type { Rect } from '../../../../protocol/pdf-deck.js';

/** A video, a sound or an animated GIF. */
export interface OfficeClip {
  box: Rect;
  /** The name of a file that was unpacked beside the PDF, or else the path that the slide links to. */
  file: string;
  isLinked: boolean;
  /** The part of the clip's own picture that fills the box, if it is cropped. */
  crop?: Rect | undefined;
  /** Whether the slide's animation starts it on this step. */
  autoplay?: boolean;
}

export interface OfficeStep {
  /** The index of its page in the converted PDF. Steps that look alike share a page. */
  page: number;
  clips: OfficeClip[];
  /** Text that the page has only as a picture, as around an equation. */
  pictureText: string[];
}

/** What a slide has that can't be shown as its author made it. */
export type Limitation =
  'motion' | 'emphasis' | 'trigger' | 'partial-build' | 'covered-animation' | 'plain-equation';

/** A slide that is not hidden. */
export interface OfficeSlide {
  /** As in the speaker's own program, which counts hidden slides too. */
  number: number;
  /** Empty if the title is not there on the first step. */
  title: string;
  /** Tells the slide from others where it has no title. */
  firstParagraph: string;
  /** The speaker's notes, as HTML. */
  notes: string;
  steps: OfficeStep[];
  /** The fonts that its text is set in. */
  fonts: string[];
  limitations: Limitation[];
}

export interface OfficeDeck {
  slides: OfficeSlide[];
  /** The file for LibreOffice to convert: a slide for each page of the PDF, with no notes. */
  expandedPath: string;
}

/** `name` is for messages. */
export interface OfficeFile {
  path: string;
  name: string;
}

export type OfficeCalls = {
  /** Unpacks the clips into `clipFolder`. A file in the old binary format has to be converted first. */
  expand(file: OfficeFile & { clipFolder: string }): OfficeDeck | 'binary-format';
  readSlides(file: OfficeFile): OfficeSlide[];
};
