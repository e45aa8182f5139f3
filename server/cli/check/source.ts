/** What can be told from a deck's source, without a browser. */
import { resolve } from 'node:path';
import {
  findDependencies,
  roomOf,
  type Dependencies,
  type Load,
} from '../../decks/html/dependencies.js';
import { DeckFiles } from '../../decks/html/deck-files.js';
import type { Note } from '../../decks/html/page/edits.js';
import { findSeries } from '../../decks/html/page-series.js';
import type { Folder } from '../../decks/html/files/folder.js';
import { locateDeck } from '../../decks/html/files/locate.js';
import { doubtfulNotes } from '../../decks/html/notes/advice.js';
import { scanDeck, scanLinks, type DeckScan } from '../../decks/html/scan.js';
import {
  badRoom,
  compiledNotes,
  computedOutside,
  folderAdvice,
  lostRedirect,
  outsideMount,
} from '../../decks/html/warnings.js';
import { isUrl } from '../../common/options.js';
import { findDocument } from '../../decks/documents/locate.js';
import { counted, problem, warning, type Finding } from '../trial-run/findings.js';
import { HostedSource } from './hosted-source.js';
import { hostingFindings, tagOf } from './hosted.js';
import { deadStylesheetHost } from './network.js';
import { usedLoads } from '../trial-run/used-loads.js';

export interface Source {
  kind: 'pages' | 'document' | 'hosted';
  /** The file or the address that is presented. */
  name: string;
  engine?: string;
  folder?: Folder;
  /** The tag of a deck hosted elsewhere. */
  tag?: URL;
  room?: string;
  loads: Load[];
  findings: Finding[];
  /** The paths of the files that are served from outside the deck's folder. */
  outsideFiles: string[];
  notes: Note[];
  /** How many notes the server takes out. */
  hiddenNotes: number;
  notesInMarkdown: Dependencies['notesInMarkdown'];
  /** The notes that it can't take out. */
  leaks: Finding[];
  /** The elements that may or may not be notes, which a rehearsal can tell. */
  doubts: Finding[];
  /** What may be notes in Markdown. A rehearsal can't tell, as an engine leaves them out of the page. */
  markdownDoubts: Finding[];
  /** The elements that are named like notes, but show on the slides. */
  shownNotes: Finding[];
}

const NOTHING = {
  loads: [],
  findings: [],
  outsideFiles: [],
  notes: [],
  hiddenNotes: 0,
  notesInMarkdown: new Map(),
  leaks: [],
  doubts: [],
  markdownDoubts: [],
  shownNotes: [],
};

/** Rejects with a `SetupError` if the deck can't be served. `server` is Deckhand's public address. */
export async function readSource(
  deck: string,
  { root, keepNotes }: { root?: string; keepNotes: boolean },
  server?: URL,
): Promise<Source> {
  if (isUrl(deck)) return readHosted(deck, server);
  const document = await findDocument(deck);
  if (document) return { ...NOTHING, kind: 'document', name: resolve(document), engine: 'PDF' };
  const scan = await scanDeck(await locateDeck(deck, [], root));
  const { folder, dependencies } = scan;
  const whole = await scanLinks(scan);
  const common = await describe(dependencies);
  const faults = [
    ...(await lostRedirect(scan)),
    ...outsideMount(dependencies, server?.pathname ?? '/'),
  ];
  const advice = [
    ...(await computedOutside(scan)),
    ...(await folderAdvice(folder)),
    ...guessedEncoding(dependencies),
  ];
  return {
    ...common,
    kind: 'pages',
    name: folder.layout.entry,
    folder,
    findings: [...common.findings, ...faults.map(problem), ...advice.map(warning)],
    outsideFiles: new DeckFiles(whole).outsideFiles(keepNotes),
    notes: slidePages(whole).flatMap(({ noteTexts }) => noteTexts),
    hiddenNotes: dependencies.notes,
    notesInMarkdown: dependencies.notesInMarkdown,
    leaks: compiledNotes(dependencies).map(warning),
    doubts: doubtfulNotes(dependencies.doubtfulNotes).map(warning),
    markdownDoubts: doubtfulNotes(dependencies.doubtfulMarkdown).map(warning),
    shownNotes: visibleNotes(dependencies).map(warning),
  };
}

async function readHosted(address: string, server: URL | undefined): Promise<Source> {
  const files = await HostedSource.open(address);
  const dependencies = await findDependencies(files, files.page);
  const tag = tagOf(dependencies.entry, server);
  dependencies.loads = dependencies.loads.filter((load) => load.url.href !== tag?.href);
  const common = await describe(dependencies);
  const publicNotes = warning({
    what: "Anyone can read the speaker notes in the page's source",
    fix: "if they are private, serve the deck's folder with Deckhand instead",
  });
  return {
    ...NOTHING,
    ...common,
    kind: 'hosted',
    name: files.page.url.href,
    tag,
    room: roomOf(dependencies),
    notes: dependencies.noteTexts,
    findings: [...hostingFindings(dependencies.entry, files.headers, server), ...common.findings],
    leaks: dependencies.notes > 0 || dependencies.compiledNotes.length > 0 ? [publicNotes] : [],
  };
}

async function describe(dependencies: Dependencies) {
  const loads = await usedLoads(dependencies);
  const findings = [...deadStylesheetHost(dependencies), ...badRoom(dependencies).map(problem)];
  return { engine: dependencies.entry.engine, loads, findings };
}

/** A deck may have one file for each slide. */
function slidePages({ dependencies, linked }: DeckScan): Dependencies[] {
  const series = findSeries([dependencies, ...linked].map(({ entry }) => entry));
  const slides = series.find((pages) => pages.includes(dependencies.entry)) ?? [];
  return [dependencies, ...linked.filter(({ entry }) => slides.includes(entry))];
}

function visibleNotes({ entry }: Dependencies) {
  if (entry.visibleNotes === 0) return [];
  const what = `Viewers get ${counted(entry.visibleNotes, 'element')} of class "notes", since the deck's styles show them`;
  return [{ what, fix: 'if they are speaker notes, write them as <aside class="notes">' }];
}

function guessedEncoding({ entry }: Dependencies) {
  if (!entry.source.guessed) return [];
  const what = 'The page is not UTF-8 and names no other encoding, so it is read as Windows-1252';
  return [{ what, fix: 'if its letters look wrong, save it as UTF-8' }];
}
