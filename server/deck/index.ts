import { createHash } from 'node:crypto';
import { errorMessage } from '../errors.js';
import { printable } from '../text.js';
import { locateDeck } from './files/locate.js';
import { isTooLarge } from './files/site.js';
import { deckHandler } from './handler.js';
import { Library } from './library.js';
import type { DeckOptions, LocalDeck } from './local-deck.js';
import { decodeText } from './page/encoding.js';
import { Replies } from './replies.js';
import { roomOf } from './survey.js';
import { badRoom, bannerWarnings } from './warnings.js';

const isClosed = (html: string) => /<\/html>\s*$/i.test(html.slice(-200));

/** Serves an HTML file or a folder, with the tag added and the notes taken out. */
export async function openDeck(path: string, options: DeckOptions): Promise<LocalDeck> {
  const folder = await locateDeck(path, options.privateFolders);
  const library = new Library(folder);
  const replies = new Replies();

  const surveyEntry = async () => library.survey(await folder.entry());

  let survey = await surveyEntry();
  const currentWarnings = () => bannerWarnings(survey, folder.root, options.keepNotes);
  /** Stands in for Markdown that only a script can name, which a survey doesn't find. */
  let unseenSaves = 0;

  library.watcher.start({
    async looksUnfinished() {
      const file = await library.entryFile();
      if (!file?.size) return true;
      if (isTooLarge(file) || !isClosed(survey.entry.source.text)) return false;
      return file.read().then(
        (bytes) => !isClosed(decodeText(bytes).text),
        () => true,
      );
    },
    async saved() {
      const known = currentWarnings();
      library.forgetPages();
      survey = await surveyEntry();
      replies.clear();
      if (survey.entry.dialectOfAnyMarkdown) unseenSaves++;
      for (const sentence of currentWarnings())
        if (!known.includes(sentence)) options.warn(sentence);
      options.onChange();
    },
    failed: (error) => options.warn(`Viewers were not reloaded. ${printable(errorMessage(error))}`),
  });

  return {
    handler: deckHandler(library, replies, options),
    entryPath: '',
    room: () => (badRoom(survey).length > 0 ? undefined : roomOf(survey)),
    warnings: currentWarnings(),
    fingerprint: () =>
      createHash('sha256').update(`${survey.digests.join()} ${unseenSaves}`).digest('base64url'),
    close: () => library.watcher.close(),
  };
}
