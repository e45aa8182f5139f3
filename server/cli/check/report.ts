/** The outcome of a check, as `--json` prints it, and as text. */
import type { PollFault } from '../../../protocol/poll-notes.js';
import { printable } from '../../common/text.js';
import { counted, type Group } from '../trial-run/findings.js';

export interface Outcome {
  /** No finding is a problem. */
  ok: boolean;
  deck: string;
  engine: string | null;
  rehearsed: boolean;
  /** Why the deck was not rehearsed, and what that leaves untried. */
  notTried: string | null;
  verdict: string;
  /** Null unless rehearsed. */
  steps: { byKey: number; key: string | null; following: number; allFollow: boolean } | null;
  notes: { hidden: number; reachViewers: boolean; summary: string };
  polls: { ready: number; faults: PollFault[] };
  /** `outside` has the paths of those that are served from outside the deck's folder. */
  files: { own: number; savedOffline: number; fromInternet: string[]; outside: string[] };
  findings: Group[];
}

const MOST_SUBJECTS = 5;

function paragraphOf({ level, what, fix, subjects: [, ...others] }: Group): string {
  const listed = others.slice(0, MOST_SUBJECTS).map((subject) => `      ${printable(subject)}`);
  const unlisted = others.length - listed.length;
  return [
    `${level}: ${what}.`,
    ...(others.length > 0 ? [`    The same goes for ${others.length} more:`, ...listed] : []),
    ...(unlisted > 0 ? [`      and ${counted(unlisted, 'other')}, which --json lists`] : []),
    `    Fix: ${fix}.`,
  ].join('\n');
}

function judgement({ findings, rehearsed, notes, steps }: Outcome): string {
  const problems = findings.filter(({ level }) => level === 'Problem').length;
  const warnings = findings.length - problems;
  const withWarnings = warnings > 0 ? `, with ${counted(warnings, 'warning')}` : '';
  if (problems > 0) return `Not ready: ${counted(problems, 'problem')}${withWarnings}.`;
  if (!rehearsed) return `No problem found in the source${withWarnings}.`;
  if (notes.reachViewers) return `It works, but gives its notes away${withWarnings}.`;
  return `${steps?.allFollow ? 'Ready to present' : 'No problem found'}${withWarnings}.`;
}

function pollsSummary({ ready, faults }: Outcome['polls']): string {
  if (faults.length > 0)
    return `${counted(ready + faults.length, 'poll')}, of which ${faults.length} can't open`;
  return ready > 0 ? `${counted(ready, 'poll')}, ready to open` : 'none found';
}

/** The list is never cut short, since any one of the files may be private. */
function outsideList(paths: string[]): string[] {
  if (paths.length === 0) return [];
  const heading = `Viewers can also fetch ${counted(paths.length, 'file')} from outside the deck's folder:`;
  return [[heading, ...paths.map((path) => `    ${printable(path)}`)].join('\n')];
}

/** `hasFoundDriver` is for a deck whose source names no engine, such as one that bundles it. */
export function writeReport(outcome: Outcome, hasFoundDriver = false): string {
  const { deck, engine, notes, polls, files, findings, notTried, verdict } = outcome;
  const saved = files.savedOffline > 0 ? `${files.savedOffline} in its offline copy, ` : '';
  const facts = {
    Deck: printable(deck),
    Engine:
      engine ??
      (hasFoundDriver ? 'one with a driver, which starts from its scripts' : undefined) ??
      'not one with a driver, so it follows by its hash or its keys',
    Notes: notes.summary,
    Polls: pollsSummary(polls),
    Files: `${files.own} of its own, ${saved}${files.fromInternet.length || 'none'} from other sites`,
  };
  const paragraphs = [
    Object.entries(facts)
      .map(([label, fact]) => `${label}:`.padEnd(9) + fact)
      .join('\n'),
    ...outsideList(files.outside),
    ...findings.map(paragraphOf),
    ...(notTried ? [notTried] : []),
    `${judgement(outcome)}\n${verdict}.`,
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
