/** Makes a deck's handout. It knows no room: the order says which steps to take and what to add. */
import { parse } from 'node:path';
import { errorMessage, ProblemError } from '../../common/errors.js';
import type { HandoutOrder } from '../../common/handout.js';
import type { LocalDeck } from '../../common/local-deck.js';
import { makeTempFolder } from '../../common/temp-folders.js';
import { printable } from '../../common/text.js';
import { Thread } from '../documents/thread.js';
import type { ChromeOptions } from '../rehearsal/chrome.js';
import type { Site } from '../rehearsal/loopback-site.js';
import { browserPrinter, documentPrinter, type Printer } from './printers.js';
import type { HandoutCalls, PrintedStep } from './types.js';

const WORK_MS = 300_000;

export async function makeHandout(
  deck: LocalDeck,
  rehearsal: { browser: ChromeOptions; site: Site },
  order: HandoutOrder,
): Promise<Buffer> {
  const folder = makeTempFolder();
  const thread = new Thread<HandoutCalls>('../handout/worker.js');
  order.signal.addEventListener('abort', () => void thread.close());
  let printer: Printer | undefined;
  try {
    printer = deck.sourcePdf
      ? await documentPrinter(deck.sourcePdf(), folder.path)
      : await browserPrinter(rehearsal.browser, rehearsal.site, folder.path, order);
    const title = await addSlides(printer, thread, order);
    const name = title || parse(deck.edition().path).name;
    return Buffer.from((await thread.call('finish', name, WORK_MS)).bytes);
  } catch (error) {
    if (error instanceof ProblemError) throw error;
    const cause = printable(errorMessage(error)) || 'the deck stopped answering';
    throw new ProblemError('unavailable', `The handout can't be made (${cause}): try again.`);
  } finally {
    await Promise.all([thread.close(), printer?.close()]);
    await folder.remove();
  }
}

/** Resolves to the first slide's title. */
async function addSlides(printer: Printer, thread: Thread<HandoutCalls>, order: HandoutOrder) {
  const { slides } = printer;
  const additions = order.additionsFor(slides);
  // Where slides can't be listed, each step counts as one.
  for (let number = 1, step = 1; step <= printer.lastStep; number++) {
    const { title = '', steps: count = 1 } = slides?.[number - 1] ?? {};
    order.onProgress(number - 1, slides?.length ?? 0);
    const steps: PrintedStep[] = [];
    for (const end = step + count; step < end; step++) {
      order.signal.throwIfAborted();
      const printed = additions.includes(step) && (await printer.print(step));
      if (printed) steps.push(printed);
    }
    if (steps.length === 0) continue;
    await thread.call('add', { number, title, steps, ...additions.to(number) }, WORK_MS);
  }
  return slides?.[0]?.title;
}
