import { Option, type Command } from 'commander';
import { SetupError } from '../common/errors.js';
import { DEFAULT_EXPIRE_DAYS, SECOND_SCREENS, type SecondScreen } from '../common/options.js';
import { quoted } from '../common/text.js';

export const DEFAULT_PORT = 1987;

const OPTIONS = {
  port: ['--port <number>', `the port; 0 picks a free one (default: ${DEFAULT_PORT})`],
  host: [
    '--host <address>',
    'the address to listen on (default: all, so that phones can reach it)',
  ],
  key: ['--key <key>', "the owner's key, at least 16 characters (default: made once and kept)"],
  open: ['--open', 'anyone who can reach the server may drive and point'],
  noBrowser: ['--no-browser', "don't open the start page in a browser"],
  tunnel: ['--tunnel', 'be reachable from any network, through a Cloudflare quick tunnel'],
  tunnelCommand: [
    '--tunnel-command <command>',
    'run another tunnel, which prints its URL; {port} stands for the port',
  ],
  noDeck: ['--no-deck', 'run the sync server alone'],
  root: ['--root <folder>', 'serve this whole folder, which holds the deck and what it loads'],
  keepNotes: ['--keep-notes', 'leave speaker notes in for the audience'],
  secondScreen: [
    '--second-screen <side>',
    "the half of a PDF's pages that has the notes: right, left, top, bottom or none (default: guessed)",
  ],
  data: ['--data <folder>', 'where rooms and pairings are kept (default: your state folder)'],
  publicUrl: ['--public-url <url>', 'the address to print and encode, behind a proxy or tunnel'],
  tlsCert: ['--tls-cert <file>', 'serve HTTPS with this PEM certificate'],
  tlsKey: ['--tls-key <file>', "that certificate's private key"],
  redis: ['--redis <url>', 'share rooms with other servers through Redis'],
  multiplex: ['--multiplex', 'also be a relay for reveal.js multiplex clients'],
  expireDays: [
    '--expire-days <days>',
    `delete a room after this long idle; 0 for never (default: ${DEFAULT_EXPIRE_DAYS})`,
  ],
  logFormat: ['--log-format <format>', 'text or json, written to stderr (default: text)'],
  json: ['--json', 'print the result as JSON'],
  chrome: [
    '--chrome <program>',
    'the Chrome, Edge or Chromium to rehearse and take pictures in, or "none" (default: the one installed)',
  ],
  chromeFlags: ['--chrome-flags <flags>', 'more flags for that browser'],
  server: ['--server <url>', "the running server's address (default: the one on this machine)"],
  role: ['--role <role>', 'remote or stage (default: remote)'],
} as const;

export type OptionName = keyof typeof OPTIONS;

const optionOf = (name: OptionName) => new Option(OPTIONS[name][0], OPTIONS[name][1]);

export function withOptions(command: Command, names: OptionName[]): Command {
  for (const name of names) command.addOption(optionOf(name));
  return command;
}

/** A command's options: from its flags, or else from `DECKHAND_*` variables. */
export class Settings {
  constructor(private readonly command: Command) {}

  text(name: OptionName): string | undefined {
    const { value, source } = this.find(name);
    if (value === '') throw new SetupError(`${source} is empty; give it a value or leave it out.`);
    return value;
  }

  /**
   * This avoids Commander's own reading of variables, for which `DECKHAND_OPEN=false` means yes.
   */
  flag(name: OptionName): boolean {
    const { value = 'no', source } = this.find(name);
    if (/^(1|true|yes|on)$/i.test(value)) return true;
    if (/^(0|false|no|off)$/i.test(value)) return false;
    throw new SetupError(`${source} is ${quoted(value)}; set it to true or false.`);
  }

  matching(name: OptionName, fits: (value: string) => boolean, wanted: string): string | undefined {
    const { value, source } = this.find(name);
    if (value === undefined || fits(value)) return value;
    throw new SetupError(`${source} can't be ${quoted(value)}; give ${wanted}.`);
  }

  get port(): number | undefined {
    const fits = (value: string) => /^\d+$/.test(value) && Number(value) <= 65_535;
    const port = this.matching('port', fits, 'a whole number from 0 to 65535');
    return port === undefined ? undefined : Number(port);
  }

  get secondScreen(): SecondScreen | undefined {
    const sideOf = (value?: string) => SECOND_SCREENS.find((side) => side === value);
    const wanted = `one of: ${SECOND_SCREENS.join(', ')}`;
    return sideOf(this.matching('secondScreen', (value) => sideOf(value) !== undefined, wanted));
  }

  private find(name: OptionName): { value: string | undefined; source: string } {
    const option = optionOf(name);
    const flag = option.long ?? name;
    if (this.command.getOptionValueSourceWithGlobals(option.attributeName()) === 'cli') {
      const given: unknown = this.command.optsWithGlobals()[option.attributeName()];
      return { value: typeof given === 'string' ? given : 'true', source: flag };
    }
    const variable = `DECKHAND_${flag.slice(2).replaceAll('-', '_').toUpperCase()}`;
    return { value: process.env[variable] || undefined, source: variable };
  }
}
