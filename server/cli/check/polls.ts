/** The polls that are written in a deck's notes. */
import { parseFragment } from 'parse5';
import { readPolls } from '../../../protocol/poll-notes.js';
import { escapeHtml, quoted } from '../../common/text.js';
import type { Note } from '../../decks/html/page/edits.js';
import { warning } from '../trial-run/findings.js';

/** Gives the HTML that the remote gets from the deck's engine. */
async function asHtml({ text, format }: Note): Promise<string> {
  if (format === 'html') return text;
  if (format === 'plain') return escapeHtml(text).replaceAll('\n', '<br>');
  return (await import('marked')).marked.parse(text);
}

export async function judgePolls(notes: Note[]) {
  const read = await Promise.all(
    notes.map(async (note) => readPolls(await asHtml(note), parseFragment)),
  );
  const faults = read.flatMap((one) => one.faults);
  // Each is a finding of its own, so that the report names them all.
  const findings = faults.map(({ question, reason }) =>
    warning({
      what: `${question ? `The poll ${quoted(question)}` : 'A poll without a question'} can't open`,
      fix: `rewrite it in the notes. ${reason.replace(/\.$/, '')}`,
    }),
  );
  return { findings, facts: { ready: read.flatMap((one) => one.polls).length, faults } };
}
