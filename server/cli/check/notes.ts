/** Whether the notes stay with the speaker. */
import { quoted } from '../../common/text.js';
import { decoded } from '../../decks/offline/addresses.js';
import { counted, groupByCause, type Finding } from '../trial-run/findings.js';
import type { Rehearsal } from '../trial-run/index.js';
import type { Outcome } from './report.js';
import type { Source } from './source.js';
import { hiddenText } from './text.js';

export interface Notes {
  findings: Finding[];
  facts: Outcome['notes'];
  /** The verdict's second part. */
  phrase: string;
}

/** A folder may hold the Markdown of other talks too, which this one never loads. */
function notesOfOtherTalks({ notesInMarkdown }: Source, rehearsal: Rehearsal | undefined): number {
  if (rehearsal?.viewer?.ending !== 'end') return 0;
  const paths = rehearsal.viewer.tab.traffic.fetches.map(({ url }) => decoded(url.pathname));
  return [...notesInMarkdown]
    .filter(([name]) => !paths.some((path) => path.endsWith(name.replace(/^(\.\.\/)+/, ''))))
    .reduce((sum, [, count]) => sum + count, 0);
}

export function judgeNotes(
  source: Source,
  rehearsal: Rehearsal | undefined,
  keepNotes: boolean,
): Notes {
  if (keepNotes) {
    const summary = 'left in for everyone, as --keep-notes asks';
    const facts = { hidden: 0, reachViewers: false, summary };
    return { findings: [], facts, phrase: 'notes left in' };
  }
  const seen =
    rehearsal?.viewer && hiddenText(rehearsal, source.kind === 'pages' && !source.engine);
  const hidden = source.hiddenNotes - notesOfOtherTalks(source, rehearsal) || (seen?.kept ?? 0);
  const leaks = source.leaks.length > 0 ? source.leaks : (seen?.notes ?? []);
  const doubts = [...(seen ? seen.other : source.doubts), ...source.markdownDoubts];
  const findings = [...leaks, ...doubts, ...source.shownNotes];
  if (leaks.length > 0) {
    const count = groupByCause(seen?.notes ?? []).flatMap(({ subjects }) => subjects).length;
    const where = source.kind === 'hosted' ? 'on another site' : 'from viewers';
    const facts = { hidden, reachViewers: true, summary: `can't be hidden ${where}` };
    const phrase = `${count ? counted(count, 'note') : 'notes'} reach${count === 1 ? 'es' : ''} viewers`;
    return { findings, facts, phrase };
  }
  if (seen?.compiledInto && hidden === 0 && doubts.length === 0) {
    const summary = `not known: the slides are in a script, ${quoted(seen.compiledInto)}, which viewers get whole`;
    const facts = { hidden, reachViewers: false, summary };
    return { findings, facts, phrase: 'any notes in its script reach viewers' };
  }
  const doubt = doubts.length > 0 ? ', but viewers get text that may be notes' : '';
  const summary =
    (hidden > 0
      ? `${counted(hidden, 'note')}, hidden from viewers`
      : doubt
        ? 'none hidden'
        : 'none found') + doubt;
  const parts = [
    hidden > 0 && `${counted(hidden, 'note')} hidden`,
    doubt && 'some unshown text reaches viewers',
  ];
  const phrase = parts.filter(Boolean).join(', but ') || 'no notes found';
  return { findings, facts: { hidden, reachViewers: false, summary }, phrase };
}
