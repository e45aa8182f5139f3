import { createHash } from 'node:crypto';
import { errorMessage } from '../../common/errors.js';
import { printable } from '../../common/text.js';
import { asSentence } from '../../common/advice.js';
import { roomOf } from './dependencies.js';
import { locateDeck } from './files/locate.js';
import { isTooLarge } from './files/file-source.js';
import { deckHandler } from './handler.js';
import type { DeckOptions, LocalDeck } from '../../common/local-deck.js';
import { PageIndex } from './page-index.js';
import { decodeText } from './page/encoding.js';
import { Refusals } from './refusals.js';
import { Replies } from './replies.js';
import type { Survey } from './survey.js';
import { badRoom, bannerAdvice, outsideMount } from './warnings.js';

const isClosed = (html: string) => /<\/html>\s*$/i.test(html.slice(-200));
const linkedDigests = ({ linked }: Survey) => linked.flatMap(({ digests }) => digests).join();

/** Serves an HTML file or a folder, with the tag added and the notes taken out. */
export async function openDeck(path: string, options: DeckOptions): Promise<LocalDeck> {
  const given = await locateDeck(path, options.privateFolders, options.root);
  const replies = new Replies(options.rewrite);
  const refusals = new Refusals((advice) => options.warn(asSentence(advice)));

  let surveyed: string[] = [];
  /** Undefined until the banner has had its turn. */
  let told: string[] | undefined = undefined;
  const pages = await PageIndex.open(given, async (survey, isWhole) => {
    surveyed = (await bannerAdvice(survey, options.keepNotes)).map(asSentence);
    if (!told || !isWhole) return;
    for (const sentence of surveyed) if (!told.includes(sentence)) options.warn(sentence);
    told = surveyed;
  });
  told = surveyed;

  /** As of the last reload, although a request may have caused a newer one. */
  let { survey } = pages.files;
  /** Linked pages may still be unread at the start, so only their saves in this run count. */
  let linkedSaves = 0;

  pages.watcher.start({
    async looksUnfinished() {
      const file = await pages.entryFile();
      if (!file?.size) return true;
      if (isTooLarge(file) || !isClosed(survey.dependencies.entry.source.text)) return false;
      return file.read().then(
        (bytes) => !isClosed(decodeText(bytes).text),
        () => true,
      );
    },
    async saved() {
      await pages.resurvey();
      if (linkedDigests(pages.files.survey) !== linkedDigests(survey)) linkedSaves++;
      ({ survey } = pages.files);
      replies.clear();
      refusals.clear();
      options.onChange();
    },
    failed: (error) => options.warn(`Viewers were not reloaded. ${printable(errorMessage(error))}`),
  });

  return {
    handler: deckHandler({ pages, replies, refusals, options }),
    // The root redirects to the deck, so printed links hold wherever a save may move it.
    entryPath: '',
    room: () => (badRoom(survey.dependencies).length > 0 ? undefined : roomOf(survey.dependencies)),
    get warnings() {
      const later = [...outsideMount(survey.dependencies, options.rootPath()), ...refusals.advice];
      return [...surveyed, ...later.map(asSentence)];
    },
    fingerprint: () =>
      createHash('sha256')
        .update(`${survey.dependencies.digests.join()} ${linkedSaves}`)
        .digest('base64url'),
    close: () => pages.close(),
  };
}
