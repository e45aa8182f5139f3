/** Something the speaker should know, and what to do about it. Neither part ends in a full stop. */
export interface Advice {
  what: string;
  fix: string;
}

export const asSentence = ({ what, fix }: Advice): string => `${what}: ${fix}.`;
