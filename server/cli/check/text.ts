/** What a rehearsal says of text: what viewers should see and don't, and the reverse. */
import { quoted } from '../../common/text.js';
import { problem, warning, type Finding } from '../trial-run/findings.js';
import type { PageText } from '../../decks/rehearsal/in-page/readings.js';
import type { Received, Rehearsal } from '../trial-run/index.js';
import { finderIn, partsOf, shortened, squashed } from '../../decks/rehearsal/views.js';

/** A shorter sample of text could turn up in any script by chance. */
const LEAST_TELLING = 16;
const SAMPLE_LENGTH = 40;
const LONGEST_NOTES_VALUE = 50_000;

const textsOf = (pieces: { text: string }[]) => pieces.map(({ text }) => text);
const distinct = (texts: string[]) => [...new Set(texts)];
const isSentence = (text: string) =>
  /(\p{L}+\S* ){3}\S*\p{L}|[\p{sc=Han}\p{sc=Hiragana}\p{sc=Thai}]{8}/u.test(text);

export function missingText({ own, viewer, received }: Rehearsal): Finding[] {
  if (!viewer) return [];
  const wasShown = finderIn(viewer.views.flatMap(partsOf));
  const missing = distinct(viewer.reached.flatMap(partsOf)).filter(
    (part) => /\p{L}/u.test(part) && !/^(\d+ shapes|canvas \w+)$/.test(part) && !wasShown(part),
  );
  if (missing.length === 0) return [];
  const wasSent = finderIn([...textsOf(viewer.text), ...textsOf(received)]);
  // Without the stylesheet that hides them, real notes show on the slides.
  const lacksStyles = own.tab.traffic.fetches.some(
    ({ type, failure, url }) => type === 'stylesheet' && failure && !/font|icon/i.test(url.href),
  );
  return missing.flatMap((part) => {
    if (lacksStyles && !wasSent(part)) return [];
    const subject = quoted(shortened(part));
    const what = `${subject} is on a slide, but viewers`;
    const fix = 'if it is taken for a speaker note, give its element another name or class';
    return wasSent(part) || received.length === 0
      ? warning({ what: `${what} were not shown it`, fix: 'look at that slide yourself', subject })
      : problem({ what: `${what} never get it`, fix, subject });
  });
}

const NOTES_VALUE = /(?:notes?|speaker_?script)["']?\s*[:=]\s*(?=["'`[{])/gi;
const TOKEN = /"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'|`([^`]*)`|[[\]{}]/g;
const NOTES_BLOCK = /<(?:script|template)\b[^<>]{0,200}notes?\b[^<>]{0,200}>\s*(?=[[{])/gi;

/** The sentences in the string, list or object that `code` starts with. */
function sentencesInValue(code: string): string[] {
  const sentences: string[] = [];
  let depth = 0;
  for (const [token, double, single, template] of code.matchAll(TOKEN)) {
    const text = (double ?? single ?? template)?.replace(/\\[nrt]|<\/?\w+>/g, ' ');
    if (text === undefined) depth += '[{'.includes(token) ? 1 : -1;
    else if (isSentence(text) && !/[{}]|\w=|\w\(/.test(text)) sentences.push(text);
    if (depth <= 0) break;
  }
  return sentences;
}

const notesInCode = ({ text }: Received) =>
  [...text.matchAll(NOTES_VALUE), ...text.matchAll(NOTES_BLOCK)].flatMap(({ 0: start, index }) =>
    sentencesInValue(text.slice(index + start.length, index + LONGEST_NOTES_VALUE)).slice(0, 500),
  );

const TEXT_FIELD = /[{,]\s*["']?(\w{2,30})["']?\s*:\s*(?=["'`])/g;
const FOR_MACHINES = /class|style|message|error|warn|alt$|label|placeholder/i;
const FEWEST_NOTES = 3;

/** A field that holds a sentence in several objects, of which no step shows any, is much like notes. */
function unshownField({ text }: Received, wasShown: (text: string) => boolean): string[] {
  const fields = new Map<string, string[]>();
  for (const { 0: start, 1: name = '', index } of text.matchAll(TEXT_FIELD)) {
    if (FOR_MACHINES.test(name)) continue;
    const [sentence] = sentencesInValue(
      text.slice(index + start.length, index + LONGEST_NOTES_VALUE),
    );
    // Libraries have lists of words too, but those don't begin like a sentence.
    if (sentence && /^[\p{Lu}\p{Lo}]/u.test(sentence))
      fields.set(name, [...(fields.get(name) ?? []), sentence]);
  }
  const isLikeNotes = (sentences: string[]) =>
    distinct(sentences).length >= FEWEST_NOTES && !sentences.some(wasShown);
  return [...fields.values()].find(isLikeNotes) ?? [];
}

export interface HiddenText {
  /** The script that the slides' text is compiled into, where notes can't be told from other text. */
  compiledInto?: string;
  /** How many notes were seen to stay away from the viewer. */
  kept: number;
  notes: Finding[];
  other: Finding[];
}

/** Text that no step shows, and that a viewer can read in the page or in a file. */
export function hiddenText(
  { own, viewer, received }: Rehearsal,
  mayBeCompiled: boolean,
): HiddenText {
  const result: HiddenText = { kept: 0, notes: [], other: [] };
  if (!viewer) return result;
  const wasShown = finderIn([...own.steps, ...viewer.views].flatMap(partsOf));
  const isInPage = finderIn(textsOf(viewer.text));
  const files = received.map((file) => ({ ...file, words: squashed(file.text) }));
  const fileWith = (text: string) => {
    const samples = text
      .split('\n')
      .filter((line) => !wasShown(line))
      .map((line) => squashed(line).slice(0, SAMPLE_LENGTH))
      .filter(({ length }) => length >= LEAST_TELLING);
    return files.find(({ words }) => samples.some((sample) => words.includes(sample)));
  };
  const leak = (text: string, file?: Received) => {
    const subject = quoted(shortened(text));
    const where = file?.name && !/\/$|\.html?$/.test(file.name) ? ` (in ${quoted(file.name)})` : '';
    const what = `Viewers receive the speaker note ${subject}${where}`;
    const fix = 'if it is private, write it as <aside class="notes"> in its slide, and only there';
    result.notes.push(warning({ what, fix, subject }));
  };

  // Unless the rehearsal reached the end, text that no step has shown may be on a later slide.
  const isWhole =
    own.ending === 'end' &&
    own.steps.length > 1 &&
    viewer.uncompared + viewer.differences.length + viewer.unrepeated === 0;
  const hidden = own.text.filter((piece) => !piece.wasShown && !wasShown(piece.text));
  for (const { text, isNote } of new Map<string, PageText>(
    hidden.map((p) => [p.text, p]),
  ).values()) {
    if (!isNote && !isSentence(text)) continue;
    const file = fileWith(text);
    if (!isInPage(text)) {
      if (file && (isNote || !file.isScript) && viewer.ending === 'end') leak(text, file);
      else if (isNote) result.kept++;
    } else if (isNote) leak(text, file);
    else if (isWhole && file && !file.isScript) {
      const subject = quoted(shortened(text));
      const what = `Viewers receive text that no step shows: ${subject}`;
      const fix = 'if it is private, delete it, or write it as <aside class="notes">';
      result.other.push(warning({ what, fix, subject }));
    }
  }
  for (const file of received) {
    for (const text of notesInCode(file)) if (!wasShown(text)) leak(text, file);
  }

  const lines = own.steps.flatMap(({ text }) => text).map(squashed);
  const telling = lines.filter((line) => /\p{L}{4}/u.test(line));
  const share = ({ words }: { words: string }) =>
    telling.filter((line) => words.includes(line)).length / telling.length;
  const isCompiled = mayBeCompiled && !files.some((file) => !file.isScript && share(file) > 0.5);
  const scripts = files.filter(
    ({ isScript, name }) => isScript && !/^(client\.js|_deckhand)/.test(name),
  );
  const bundle = isCompiled && scripts.sort((a, b) => share(b) - share(a))[0];
  if (!bundle) return result;
  result.compiledInto = bundle.name;
  const [sample] = isWhole && result.notes.length === 0 ? unshownField(bundle, wasShown) : [];
  if (sample) {
    const subject = quoted(shortened(sample));
    const what = `Viewers receive text that no step shows: ${subject} (in ${quoted(bundle.name)})`;
    const fix = 'if it is a speaker note, build the deck without it, since a script is sent whole';
    result.other.push(warning({ what, fix, subject }));
  }
  return result;
}
