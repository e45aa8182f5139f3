import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { assemble } from '../deckhand.js';
import { errorCode, SetupError } from '../common/errors.js';
import { plainLog, type LogDestination } from '../common/log.js';
import { cloudflared, tunnelCommand } from './network/tunnel-programs.js';
import { Tunnel } from './network/tunnel.js';
import { defaultDataFolder, isUrl, stateFolder, type DeckhandOptions } from '../common/options.js';
import { PACKAGE_ROOT } from '../common/package-root.js';
import { dataFoldersOf } from '../decks/offline/open.js';
import { DeckList } from './start-page/deck-list.js';
import { localRoot, Reachability } from './start-page/reachability.js';
import { addStartRoutes } from './start-page/routes.js';
import { StartLinks } from './start-page/start-links.js';
import { Talk } from './start-page/talk.js';
import { printable } from '../common/text.js';
import { beforeQuitting, quit } from './exit.js';
import { listen } from './listen.js';
import type { Settings } from './options.js';
import { leavePass } from './pass.js';
import { runTerminal } from './terminal.js';

const DEMO = join(PACKAGE_ROOT, 'public/demo');

type Assembled = Awaited<ReturnType<typeof assemble>>;

export async function serve(decks: string[], settings: Settings): Promise<void> {
  const options = readOptions(decks, settings);
  const tunnelProgram = readTunnel(settings, options);
  const opensBrowser = !settings.flag('noBrowser');
  const log = heldLog(settings);
  const { deck, data } = options;
  const dataFolders =
    deck && !isUrl(deck) ? dataFoldersOf(deck, data) : [data ?? defaultDataFolder(deck)];
  const { server, notice } = await listen(settings, dataFolders);
  // LibreOffice can take many seconds, before there is a banner to print.
  const onProgress = (sentence: string) => console.error(printable(sentence));
  const assembling = assemble({
    ...options,
    log,
    onProgress,
    isPlaceholder: deck === DEMO,
    tlsKey: settings.text('tlsKey'),
  });
  // The port is open first, so that a busy one is the first thing reported. Early requests wait.
  server.on('request', (request, response) => {
    assembling.then(
      ({ deckhand }) => deckhand.app(request, response),
      () => response.destroy(),
    );
  });
  const running = await assembling;
  const { deckhand, services, programme } = running;
  deckhand.attach(server);
  keepGoing(server, running);
  if (notice) running.log.warn(notice);

  const local = localRoot(server);
  const tunnel = tunnelProgram && new Tunnel(tunnelProgram(local));
  beforeQuitting(() => {
    server.close();
    return Promise.allSettled([deckhand.close(), tunnel?.close()]);
  });

  const reachability = new Reachability(server, services.publicAddress);
  const deckList = programme && new DeckList(programme, services);
  const talk = new Talk(titleOf(options), services, reachability, deckList);
  // With HTTPS the start page must be opened by the public name, which the certificate is for.
  const certified = local.protocol === 'https:' ? services.publicAddress.publicUrl : undefined;
  const startLinks = new StartLinks((certified ?? local).href);
  addStartRoutes(running.commandRoutes, talk, startLinks, running.assets);

  if (tunnel) {
    if (process.stdout.isTTY) console.log('Opening the tunnel…');
    await reachability.useTunnel(tunnel, running.log).catch(async (error: unknown) => {
      await deckhand.close();
      throw error;
    });
  }
  const { port } = server.address() as AddressInfo;
  const token = services.access.localToken;
  await runTerminal({
    talk,
    startLinks,
    local,
    pass: await leavePass(running.dataFolder, port, { url: local.href, token }),
    multiplex: options.multiplex ?? false,
    opensBrowser,
    quit,
    warn: (sentence) => running.log.warn(sentence),
  });
  log.release();
}

function titleOf({ deck = 'sync server, with no deck' }: DeckhandOptions): string {
  if (deck === DEMO) return 'the demo deck (for your own: deckhand talk.html)';
  return isUrl(deck) ? 'a deck hosted elsewhere' : deck;
}

/** Checks the tunnel's flags early, and returns a function to call once the port is known. */
function readTunnel(settings: Settings, { open, publicUrl }: DeckhandOptions) {
  const command = settings.text('tunnelCommand');
  if (!command && !settings.flag('tunnel')) return undefined;
  const flag = command ? '--tunnel-command' : '--tunnel';
  if (open) {
    throw new SetupError(
      `${flag} with --open would let anyone on the internet drive the slides; leave out --open.`,
    );
  }
  if (publicUrl) {
    throw new SetupError(`${flag} and --public-url both set the address; leave one of them out.`);
  }
  return command ? (local: URL) => tunnelCommand(command, local) : cloudflared;
}

function readOptions(decks: string[], settings: Settings): DeckhandOptions {
  const [deckArgument, ...moreDecks] = decks;
  const noDeck = settings.flag('noDeck');
  if (noDeck && deckArgument !== undefined) {
    throw new SetupError('A deck and --no-deck were both given; leave one of them out.');
  }
  const deck = noDeck ? undefined : (deckArgument ?? (process.env.DECKHAND_DECK || DEMO));
  const isDays = (value: string) => /^\d*\.?\d+$/.test(value);
  const expireDays = settings.matching('expireDays', isDays, 'a number of days, or 0 for never');
  return {
    deck,
    moreDecks,
    root: settings.text('root'),
    key: settings.text('key'),
    open: settings.flag('open'),
    keepNotes: settings.flag('keepNotes'),
    secondScreen: settings.secondScreen,
    data: settings.text('data') ?? (deck === DEMO ? join(stateFolder(), 'demo') : undefined),
    publicUrl: settings.text('publicUrl'),
    redis: settings.text('redis'),
    chrome: settings.text('chrome') ?? true,
    chromeFlags: settings.text('chromeFlags'),
    multiplex: settings.flag('multiplex'),
    expireDays: expireDays === undefined ? undefined : Number(expireDays),
  };
}

/** Holds start-up warnings until after the banner, which would push them off the screen. */
function heldLog(settings: Settings): LogDestination & { release(): void } {
  const format = settings.matching(
    'logFormat',
    (value) => /^(text|json)$/.test(value),
    'text or json',
  );
  const destination = format === 'json' ? process.stderr : plainLog(process.stderr);
  let held: string[] | undefined = [];
  const release = () => {
    for (const line of held ?? []) destination.write(line);
    held = undefined;
  };
  process.once('exit', release);
  return { write: (line) => (held ? held.push(line) : destination.write(line)), release };
}

/**
 * A room is never left half changed, since each change is stored whole. So after a bug it is safer
 * to carry on than to stop a talk.
 */
function keepGoing(server: Server, { log }: Assembled): void {
  process.on('uncaughtException', (err) =>
    log.error({ err }, 'Deckhand hit a bug, and carries on.'),
  );
  server.on('error', (error) => {
    log.warn(
      `A connection couldn't be accepted (${errorCode(error)}); raise the open-file limit with ulimit -n.`,
    );
  });
}
