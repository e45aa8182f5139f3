/**
 * The grammar of a poll in a slide's speaker notes, as docs/audience.md describes it. The rest of
 * the notes is private, so a line that may or may not belong to a poll is left out of it.
 */
import { LITERAL_STAR, NoteLines, type NoteLine } from './note-lines.js';
import type { ParseHtml } from './note-tree.js';
import { PARTICIPATION_LIMITS as LIMITS, type PollDraft, type PollKind } from './participation.js';

export interface PollFault {
  /** Empty if the poll has none. */
  question: string;
  /** A whole sentence. */
  reason: string;
}

export interface NotedPolls {
  /** Those that can be opened. */
  polls: PollDraft[];
  faults: PollFault[];
  /** The notes without the source of `polls`. They are no safer as HTML than they were. */
  notes: string;
}

interface Reading {
  poll: PollDraft;
  source: NoteLine[];
  /** The end of the question's line, if that is private. */
  rest?: string;
  /** Whether Markdown has hidden where a blank line ended the options. */
  isEndUnclear?: boolean;
}

const HEADER =
  /^[*_]*(poll ?\( ?several ?\)|poll|rating|words)[*_]* ?[:：](?:[*_]+(?= |$))? ?(.*)$/i;
const BULLET = /^(?:[-–—](?!-)|[•◦▪]|[*+](?= )|\d+[.)](?= )) ?/;
const INLINE_DASH = / [-–—•] /;
const REMARK = /^\(.*\)$/;
const SENTENCE_END = /[?.!…？。؟]$/;
const QUESTION_AND_REST = /^(.*(?:[?؟] |？))([^?？؟]+)$/;
const RIGHT_MARK = /^\* | ?\*$/;
const EMPHASIS = /^\*+\S.*[^\s*]\*+$/;
/** A line that is indented further than this is only laid out with the HTML around it. */
const DEEPEST_INDENT = 8;

export function readPolls(notes: string, parse: ParseHtml): NotedPolls {
  const found: NotedPolls = { polls: [], faults: [], notes };
  if (!/poll|rating|words/i.test(notes)) return found;
  const parsed = new NoteLines(notes, parse);
  const { lines } = parsed;
  const starts = lines.flatMap(({ text }, index) => (HEADER.test(text) ? index : []));
  for (const [index, start] of starts.entries()) {
    const reading = readPoll(lines.slice(start, starts[index + 1]));
    const { poll, source, rest } = reading;
    const reason = faultOf(reading);
    if (reason) found.faults.push({ question: poll.question, reason });
    else {
      found.polls.push(poll);
      for (const line of source) parsed.remove(line, line === source[0] ? rest : '');
    }
  }
  return found.polls.length > 0 ? { ...found, notes: parsed.toHtml() } : found;
}

/** `lines` go from a poll's first line to the next poll, or to the end of the notes. */
function readPoll(lines: NoteLine[]): Reading {
  const end = lines.findIndex((line, index) => index > 0 && !isWrapped(line, lines[index - 1]));
  const header = end < 0 ? lines : lines.slice(0, end);
  const [, label = '', written = ''] = HEADER.exec(textOf(header)) ?? [];
  const kind = kindOf(label);
  if (kind === 'rating' || kind === 'words') {
    // Pandoc joins the next line to this one, and only the question mark shows where it began.
    const [, question = written, rest = ''] = QUESTION_AND_REST.exec(written) ?? [];
    return { poll: { kind, question: withStars(question) }, source: header, rest: withStars(rest) };
  }

  const following = lines.slice(header.length);
  if (REMARK.test(following[0]?.text ?? '')) following.shift();
  const depth = header[0]?.items.length ?? 0;
  const isList = following[0]?.items.at(-1) !== header[0]?.items.at(-1);
  const options = isList ? listOptions(following, depth) : dashOptions(following);
  let texts = options.map((option) => textOf(option).replace(isList ? '' : BULLET, ''));
  let question = written;
  // Pandoc makes one paragraph of a list that has no blank line before it.
  if (!isList && (texts.length < 2 || /\? [-–] /.test(written))) {
    const [first = '', ...others] = [written, ...texts].join(' - ').split(INLINE_DASH);
    if (others.length >= 2) [question, texts] = [first, others];
  }
  const isRight = (text: string) => RIGHT_MARK.test(text) && !EMPHASIS.test(text);
  return {
    poll: {
      kind,
      question: withStars(question),
      options: texts.map((text) => withStars(isRight(text) ? text.replace(RIGHT_MARK, '') : text)),
      correct: texts.flatMap((text, index) => (isRight(text) ? index : [])),
    },
    source: [...header, ...options.flat()],
    // One blank line anywhere in a Markdown list makes a paragraph of every item.
    isEndUnclear:
      isList && options.length > 2 && options.every(([line]) => line?.block.name === 'p'),
  };
}

/** The lines of each item of the HTML list that `lines` start with, without what is nested in it. */
function listOptions(lines: NoteLine[], depth: number): NoteLine[][] {
  const list = lines[0]?.items[depth]?.parent;
  // The bullets that follow a poll which is itself a bullet are other notes.
  if (!list) return [];
  const inList = lines.filter(({ items }) => items[depth]?.parent === list);
  const items = [...new Set(inList.map(({ items }) => items[depth]))];
  return items.map((item) => {
    const own = inList.filter(({ items }) => items.at(-1) === item);
    // Markdown adds the line after a list to its last item.
    const continues = (line: NoteLine, index: number) =>
      isWrapped(line, own[index - 1]) ||
      (['newline', 'wrap'].includes(line.after) && (item !== items.at(-1) || line.indent > 0));
    const end = own.findIndex((line, index) => index > 0 && !continues(line, index));
    return end < 0 ? own : own.slice(0, end);
  });
}

/** The lines of each option that starts with a dash, up to a blank line or any other text. */
function dashOptions(lines: NoteLine[]): NoteLine[][] {
  const [first] = lines;
  if (!first || !BULLET.test(first.text)) return [];
  // Either each line is a paragraph, as in a PDF, or the end of the paragraph ends the options.
  const isOneBlock = lines[1]?.block === first.block;
  const options = [[first]];
  let open = options[0];
  for (const line of lines.slice(1)) {
    if (line.after === 'blank' || (isOneBlock && line.block !== first.block)) break;
    if (line.items.at(-1) !== first.items.at(-1)) break;
    const indent = line.indent - first.indent;
    const isIndented = indent > 1 && indent <= DEEPEST_INDENT;
    if (BULLET.test(line.text)) {
      // An indented bullet is a private remark on the option above it.
      open = indent > 1 ? undefined : [line];
      if (open) options.push(open);
    } else if (isIndented || isWrapped(line, open?.at(-1))) open?.push(line);
    else break;
  }
  return options;
}

function isWrapped(line: NoteLine, previous: NoteLine | undefined): boolean {
  if (line.after !== 'wrap' || !previous || BULLET.test(line.text)) return false;
  return !SENTENCE_END.test(previous.text) || line.text === '*';
}

function faultOf({ poll: { question, options }, isEndUnclear }: Reading): string | undefined {
  if (!question) return 'It needs a question, on the same line as the colon.';
  if (question.length > LIMITS.questionLength) {
    return `Its question is over the limit of ${LIMITS.questionLength} characters.`;
  }
  if (!options) return undefined;
  if (options.length < 2) {
    return 'It needs two options right under the question, each after a dash, with no blank line between them.';
  }
  if (isEndUnclear) {
    return 'Its list has a blank line in it, so a private bullet could pass for an option. Remove the blank line, or put a line of text before the private bullets.';
  }
  if (options.includes('')) return 'One of its options is empty.';
  if (options.length > LIMITS.options) return `It is over the limit of ${LIMITS.options} options.`;
  if (options.some(({ length }) => length > LIMITS.optionLength)) {
    return `One of its options is over the limit of ${LIMITS.optionLength} characters.`;
  }
  return undefined;
}

function kindOf(label: string): PollKind {
  const name = label.toLowerCase();
  if (name === 'rating' || name === 'words') return name;
  return name === 'poll' ? 'one' : 'several';
}

const textOf = (lines: NoteLine[]) => lines.map(({ text }) => text).join(' ');
const withStars = (text: string) => text.replaceAll(LITERAL_STAR, '*').trim();
