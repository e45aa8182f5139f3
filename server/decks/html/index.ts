import { createHash } from 'node:crypto';
import { errorMessage } from '../../common/errors.js';
import { printable } from '../../common/text.js';
import { asSentence, type Advice } from '../../common/advice.js';
import { roomOf } from './dependencies.js';
import { editionOf } from './edition.js';
import { locateDeck } from './files/locate.js';
import { isTooLarge } from './files/file-source.js';
import { deckHandler } from './handler.js';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { PageIndex } from './page-index.js';
import { decodeText } from './page/encoding.js';
import { Refusals } from './refusals.js';
import { Replies } from './replies.js';
import type { DeckScan } from './scan.js';
import { badRoom, bannerAdvice, outsideMount } from './warnings.js';

const isClosed = (html: string) => /<\/html>\s*$/i.test(html.slice(-200));
const linkedDigests = ({ linked }: DeckScan) => linked.flatMap(({ digests }) => digests).join();

/** Serves an HTML file or a folder, with the tag added and the notes taken out. */
export async function openDeck(path: string, options: DeckOptions): Promise<LocalDeck> {
  const given = await locateDeck(path, options.privateFolders, options.root, options.otherDecks);
  const replies = new Replies(options.rewrite);
  const refusals = new Refusals((advice) => options.warn(asSentence(advice)));

  let advice: Advice[] = [];
  /** What has been printed. It is undefined until the banner, which prints the first advice. */
  let printed: string[] | undefined = undefined;
  const pages = await PageIndex.open(given, async (scan, isWhole) => {
    advice = await bannerAdvice(scan, options.keepNotes);
    if (!printed || !isWhole) return;
    const sentences = advice.map(asSentence);
    for (const sentence of sentences) if (!printed.includes(sentence)) options.warn(sentence);
    printed = sentences;
  });
  printed = advice.map(asSentence);

  /** The scan that viewers were last reloaded for. A request may since have caused a newer one. */
  let { scan } = pages.files;
  /** Linked pages may still be unread at the start, so only their saves in this run count. */
  let linkedSaves = 0;
  const fingerprint = () =>
    createHash('sha256')
      .update(`${scan.dependencies.digests.join()} ${linkedSaves}`)
      .digest('base64url');
  let edition = await editionOf(scan.dependencies, fingerprint());

  pages.watcher.start({
    async looksUnfinished() {
      const file = await pages.entryFile();
      if (!file?.size) return true;
      if (isTooLarge(file) || !isClosed(scan.dependencies.entry.source.text)) return false;
      return file.read().then(
        (bytes) => !isClosed(decodeText(bytes).text),
        () => true,
      );
    },
    async saved() {
      await pages.rescan();
      if (linkedDigests(pages.files.scan) !== linkedDigests(scan)) linkedSaves++;
      ({ scan } = pages.files);
      replies.clear();
      refusals.clear();
      edition = await editionOf(scan.dependencies, fingerprint());
      options.onChange();
    },
    failed: (error) => options.warn(`Viewers were not reloaded. ${printable(errorMessage(error))}`),
  });

  return {
    handler: deckHandler({ pages, replies, refusals, options, version: () => edition.version }),
    // The root redirects to the deck, so printed links hold wherever a save may move it.
    entryPath: '',
    room: () => (badRoom(scan.dependencies).length > 0 ? undefined : roomOf(scan.dependencies)),
    get advice() {
      return [
        ...advice,
        ...outsideMount(scan.dependencies, options.rootPath()),
        ...refusals.advice,
      ];
    },
    get outsideFiles() {
      return pages.files.outsideFiles(options.keepNotes);
    },
    edition: () => edition,
    fingerprint,
    close: () => pages.close(),
  };
}
