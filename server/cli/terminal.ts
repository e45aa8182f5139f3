/** What the command prints while it serves, and its keys. */
import { inRoom } from '../rooms/access/pairing.js';
import { errorMessage } from '../common/errors.js';
import type { StartLinks } from './start-page/start-links.js';
import type { Talk } from './start-page/talk.js';
import { bannerText, detailsText, pairingText, startText, type Details } from './banner.js';
import { openInBrowser } from './browser.js';
import { listenForKeys } from './keys.js';
import { shellWord } from './terminal-text.js';

export interface TerminalOptions {
  talk: Talk;
  startLinks: StartLinks;
  /** The server's root on this machine. */
  local: URL;
  /** The path of the pass, if one could be written. */
  pass: string | undefined;
  multiplex: boolean;
  opensBrowser: boolean;
  quit(): void;
  warn(sentence: string): void;
}

export async function runTerminal(options: TerminalOptions): Promise<void> {
  const { talk, startLinks, quit, warn } = options;
  const { invitations, reachability } = talk;
  const { stdout } = process;

  const newStartLink = () => {
    const link = startLinks.newLink();
    if (options.opensBrowser && stdout.isTTY) openInBrowser(link);
    return link;
  };
  const banner = async (startUrl: string | undefined) =>
    bannerText(
      {
        ...detailsOf(options),
        title: talk.title,
        room: invitations.room,
        audienceUrl: talk.audienceUrl,
        stageUrl: await invitations.newStageLink(),
        remoteUrl: await invitations.phoneLink(),
        startUrl,
        readsKeys,
      },
      stdout.isTTY ? { columns: stdout.columns || 80, rows: stdout.rows || 24 } : undefined,
    );
  const print = (text: () => Promise<string> | string) => () => {
    Promise.resolve(text()).then(console.log, (error: unknown) => warn(errorMessage(error)));
  };

  const readsKeys = listenForKeys({
    remote: print(async () => `\n${pairingText('remote', await invitations.newPhoneLink())}`),
    stage: print(async () => `\n${pairingText('stage', await invitations.newStageLink())}`),
    startPage: print(() => `\n${startText(newStartLink())}`),
    more: print(() => `\n${detailsText(detailsOf(options))}`),
    quit,
  });
  // Once the start page is open, no new link to it is printed: a stranger could use it.
  reachability.on(
    'moved',
    print(() => banner(startLinks.wasOpened ? undefined : startLinks.newLink())),
  );
  console.log(await banner(newStartLink()));
}

function detailsOf({ talk, local, pass, multiplex }: TerminalOptions): Details {
  const { services, reachability, invitations } = talk;
  const credential = pass ? shellWord(`@${pass}`) : '"Authorization: Bearer $DECKHAND_KEY"';
  const curl = [
    // In PowerShell, `curl` is another program.
    process.platform === 'win32' ? 'curl.exe' : 'curl',
    // The certificate is for the public name, so curl would refuse it at the local address.
    local.protocol === 'https:' && '-k',
    !services.access.open && `-H ${credential}`,
    shellWord(inRoom(new URL('advance', local), invitations.room).href),
  ];
  const relay = `Multiplex decks can use ${reachability.root} as their relay.`;
  return {
    tag: talk.tag,
    isServed: services.deck !== undefined,
    curl: curl.filter(Boolean).join(' '),
    otherAddresses: reachability.otherAddresses(),
    notices: [...talk.warnings(), ...(multiplex ? [relay] : [])],
  };
}
