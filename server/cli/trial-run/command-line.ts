import { printable } from '../../common/text.js';

/** The options that say which deck, and which copy of it, a command means. */
export interface DeckChoice {
  data?: string;
  root?: string;
}

const word = (text: string) =>
  /^[\p{L}\p{N}_./:@+-]+$/u.test(text)
    ? text
    : process.platform === 'win32'
      ? `"${text}"`
      : `'${text.replaceAll("'", "'\\''")}'`;

/** A command that the user can paste into a terminal, quoted for its shell. */
export function commandLine(command: string, deck: string, { data, root }: DeckChoice): string {
  const words = [command, deck, data && '--data', data, root && '--root', root];
  return printable(['deckhand', ...words.flatMap((one) => (one ? word(one) : []))].join(' '));
}
