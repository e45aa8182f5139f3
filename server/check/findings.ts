import type { Advice } from '../deck/advice.js';

/** A problem breaks the talk, and fails the check. A warning is worth knowing. */
export interface Finding extends Advice {
  level: 'Problem' | 'Warning';
}

export const problem = (advice: Advice): Finding => ({ ...advice, level: 'Problem' });
export const warning = (advice: Advice): Finding => ({ ...advice, level: 'Warning' });

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

const MOST_LISTED = 50;

export function writeReport(facts: Record<string, string>, findings: Finding[]): string {
  const distinct = [...new Map(findings.map((finding) => [finding.what, finding])).values()];
  const problems = distinct.filter(({ level }) => level === 'Problem');
  const warnings = distinct.filter(({ level }) => level === 'Warning');
  const listed = [...problems, ...warnings].slice(0, MOST_LISTED);
  const totals = [
    problems.length > 0 ? `Not ready: ${counted(problems.length, 'problem')}` : 'Ready to present',
    warnings.length > 0 ? `, with ${counted(warnings.length, 'warning')}` : '',
    distinct.length > listed.length ? ` (the first ${MOST_LISTED} are listed)` : '',
  ];
  const paragraphs = [
    Object.entries(facts)
      .map(([label, fact]) => `${label}:`.padEnd(9) + fact)
      .join('\n'),
    ...listed.map(({ level, what, fix }) => `${level}: ${what}.\n    Fix: ${fix}.`),
    `${totals.join('')}.`,
  ];
  return `${paragraphs.join('\n\n')}\n`;
}
