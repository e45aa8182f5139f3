import type { Advice } from '../../common/advice.js';

/** A problem breaks the talk, and fails the check. A warning is worth knowing. */
export interface Finding extends Advice {
  level: 'Problem' | 'Warning';
  /** The file, step or text that it is about. Findings that differ only in this have one cause. */
  subject?: string;
  /** Names the cause, where the wording differs in more than that. */
  cause?: string;
}

/** Findings with one cause, in the words of the first, and with the subjects of them all. */
export interface Group extends Omit<Finding, 'subject' | 'cause'> {
  subjects: string[];
}

export const problem = (advice: Omit<Finding, 'level'>): Finding => ({
  ...advice,
  level: 'Problem',
});
export const warning = (advice: Omit<Finding, 'level'>): Finding => ({
  ...advice,
  level: 'Warning',
});

export const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? '' : 's'}`;

const withoutParticulars = (sentence: string) => sentence.replace(/( \(in )?".*"\)?|\d+/g, '');

function causeOf({ level, what, fix, subject, cause }: Finding): string {
  if (subject === undefined) return level + what;
  return level + (cause ?? withoutParticulars(what)) + withoutParticulars(fix);
}

/** Problems first. */
export function groupByCause(findings: Finding[]): Group[] {
  const groups = new Map<string, Group>();
  for (const finding of findings) {
    const { level, what, fix, subject } = finding;
    const group = groups.get(causeOf(finding)) ?? { level, what, fix, subjects: [] };
    if (subject !== undefined && !group.subjects.includes(subject)) group.subjects.push(subject);
    groups.set(causeOf(finding), group);
  }
  return [...groups.values()].sort((a, b) => a.level.localeCompare(b.level));
}
