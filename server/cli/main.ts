#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { SetupError } from '../common/errors.js';
import { VERSION } from '../common/package-root.js';
import { printable } from '../common/text.js';
import { holdsDocuments } from '../decks/documents/locate.js';
import { handleExits } from './exit.js';
import { Settings, withOptions } from './options.js';

await handleExits();

// A closed pipe, as after `| head`, must not end a talk.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

const program = new Command('deckhand')
  .description('Swipe on your phone, and every browser that has your slides open follows.')
  .version(VERSION)
  .enablePositionalOptions()
  .exitOverride()
  .configureOutput({ outputError: () => undefined });

withOptions(program, [
  'port',
  'host',
  'key',
  'open',
  'noBrowser',
  'tunnel',
  'tunnelCommand',
  'noDeck',
  'root',
  'keepNotes',
  'secondScreen',
  'data',
  'publicUrl',
  'tlsCert',
  'tlsKey',
  'redis',
  'multiplex',
  'chrome',
  'chromeFlags',
  'expireDays',
  'logFormat',
])
  .argument(
    '[decks...]',
    'an HTML, PDF, .ppt, .pptx or .odp file, a folder, or the URL of a deck hosted elsewhere; several make a programme (default: a demo)',
  )
  .addHelpText('after', '\nEvery option has a variable too: --public-url is DECKHAND_PUBLIC_URL.')
  .action(async (decks: string[], _, command: Command) => {
    const [deck] = decks;
    if (deck && (await holdsDocuments(deck))) {
      const { preloadWorker, RENDERER_SCRIPT } = await import('../decks/documents/thread.js');
      preloadWorker(RENDERER_SCRIPT);
    }
    await (await import('./serve.js')).serve(decks, new Settings(command));
  });

const chromeOptions = (settings: Settings) => ({
  chrome: settings.text('chrome'),
  chromeFlags: settings.text('chromeFlags'),
});

withOptions(program.command('offline'), ['root', 'data', 'chrome', 'chromeFlags'])
  .description('save what a deck loads from other sites, so that it needs no internet')
  .argument('<deck>', 'an HTML file or a folder')
  .action(async (deck: string, _, command: Command) => {
    const settings = new Settings(command);
    const options = {
      root: settings.text('root'),
      data: settings.text('data'),
      ...chromeOptions(settings),
    };
    process.exitCode = await (await import('./offline/command.js')).runOffline(deck, options);
  });

withOptions(program.command('check'), [
  'json',
  'root',
  'keepNotes',
  'secondScreen',
  'publicUrl',
  'data',
  'chrome',
  'chromeFlags',
])
  .description('rehearse a deck, and find what could go wrong before the talk')
  .argument('<deck>', 'an HTML, PDF, .ppt, .pptx or .odp file, a folder or a URL')
  .action(async (deck: string, _, command: Command) => {
    const settings = new Settings(command);
    const options = {
      keepNotes: settings.flag('keepNotes'),
      secondScreen: settings.secondScreen,
      publicUrl: settings.text('publicUrl'),
      data: settings.text('data'),
      root: settings.text('root'),
      rehearsal: chromeOptions(settings),
    };
    const { runCheck } = await import('./check/command.js');
    process.exitCode = await runCheck(deck, options, settings.flag('json'));
  });

withOptions(program.command('export'), ['root', 'secondScreen', 'data', 'chrome', 'chromeFlags'])
  .description("make the handout of a deck's last talk, with its ink and polls")
  .argument('<deck>', 'an HTML, PDF, .pptx or .odp file, or a folder')
  .requiredOption('-o, --output <file>', 'the PDF to write')
  .option('--room <name>', "the talk's room (default: the deck's own)")
  .action(async (deck: string, own: { output: string; room?: string }, command: Command) => {
    const settings = new Settings(command);
    const { exportHandout } = await import('./export/command.js');
    await exportHandout({
      deck,
      output: own.output,
      room: own.room,
      root: settings.text('root'),
      secondScreen: settings.secondScreen,
      data: settings.text('data'),
      ...chromeOptions(settings),
    });
  });

withOptions(program.command('invite'), ['role', 'server', 'key', 'port', 'data'])
  .description('print a pairing link for one room of a running server')
  .argument('[room]', "the room's name", 'main')
  .action(async (room: string, _, command: Command) => {
    await (await import('./owner-commands.js')).printInvitation(room, new Settings(command));
  });

withOptions(program.command('rooms'), ['server', 'key', 'port', 'data'])
  .description('list the rooms of a running server')
  .action(async (_, command: Command) => {
    await (await import('./owner-commands.js')).printRooms(new Settings(command));
  });

function usageSentence({ code, message }: CommanderError): string {
  const [, cause = message, guess] =
    /^error: (.*?)\.?(?:\n\(Did you mean (.*)\?\))?$/s.exec(message) ?? [];
  if (code === 'commander.excessArguments') {
    return 'There are too many arguments; put a name that has spaces in quotes.';
  }
  // `--kye=SECRET` must not end up in a log.
  const named = printable(cause.replace(/^(unknown option '[^=]*)=.*/s, "$1'"));
  const remedy = guess ? `did you mean ${guess}?` : 'see "deckhand --help".';
  return `${named.charAt(0).toUpperCase()}${named.slice(1)}; ${remedy}`;
}

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    if (error.exitCode !== 0) console.error(usageSentence(error));
    process.exit(error.exitCode && 2);
  }
  if (!(error instanceof SetupError)) throw error;
  console.error(error.message);
  process.exit(1);
}
