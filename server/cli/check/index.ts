import type { Advice } from '../../common/advice.js';
import { SetupError } from '../../common/errors.js';
import { openOfflineCopy } from '../../decks/offline/open.js';
import { isUrl, type DeckhandOptions } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import { commandLine, type DeckChoice } from '../trial-run/command-line.js';
import { counted, groupByCause, warning } from '../trial-run/findings.js';
import { judgeLoads } from './loads.js';
import { isOnOwnMachine } from './network.js';
import { judgeNotes } from './notes.js';
import { judgePolls } from './polls.js';
import type { Progress } from '../../common/progress.js';
import { RehearsalBrowser, type ChromeOptions } from '../../decks/rehearsal/index.js';
import { rehearse, type Plan, type Rehearsal } from '../trial-run/index.js';
import { startServer } from '../trial-run/server.js';
import { writeReport, type Outcome } from './report.js';
import { readSource, type Source } from './source.js';
import { judgeSteps, scriptErrors } from '../trial-run/steps.js';
import { missingText } from './text.js';

export interface CheckOptions extends DeckChoice {
  keepNotes: boolean;
  publicUrl?: string;
  secondScreen?: DeckhandOptions['secondScreen'];
  /** Left out, only the source is read. */
  rehearsal?: ChromeOptions;
  progress?(progress: Progress): void;
}

/** Rejects with a `SetupError` if the deck can't be served at all. */
export async function checkDeck(deck: string, options: CheckOptions) {
  const { keepNotes, data, progress = () => undefined } = options;
  const server = options.publicUrl === undefined ? undefined : serverUrl(options.publicUrl);
  const source = await readSource(deck, options, server);
  const advice: Advice[] = [];
  const offlineCopy = await openOfflineCopy({ deck, data }, (_, one) => advice.push(one));

  const isHosted = source.kind === 'hosted';
  const { root, secondScreen } = options;
  const serving = { deck, root, keepNotes, secondScreen, offlineCopy };
  const plan: Plan = {
    serving: isHosted ? { room: source.room } : serving,
    hosted: isHosted ? { url: source.name, tag: source.tag?.href } : undefined,
    isKnownEngine: source.engine !== undefined,
    progress,
  };
  const tried = await tryToRehearse(plan, options.rehearsal ?? { chrome: 'none' });
  const rehearsal = typeof tried === 'string' ? undefined : tried;
  if (source.kind === 'document') {
    const served = rehearsal?.served ?? (await serveOnce(plan));
    advice.push(...served.advice);
    source.notes = served.notes.filter(Boolean).map((text) => ({ text, format: 'html' }));
    source.hiddenNotes = source.notes.length;
  }

  const page = isUrl(source.name) ? new URL(source.name) : undefined;
  const hosting = page
    ? { isHttps: page.protocol === 'https:', isPageOnLoopback: isOnOwnMachine(page) }
    : {
        isHttps: server?.protocol === 'https:',
        offlineCommand: commandLine('offline', deck, options),
      };
  const loads = await judgeLoads(source, rehearsal, hosting, offlineCopy);
  const polls = await judgePolls(source.notes);
  const expected = { mayBeSingle: source.kind === 'document', hasEngine: plan.isKnownEngine };
  const steps = rehearsal && judgeSteps(rehearsal, expected);
  const ran = steps?.didNotRun ? undefined : rehearsal;
  const notes = judgeNotes(source, ran, keepNotes);
  // If a script did not load, other scripts fail as a result. Listing those would hide the cause.
  const errors = rehearsal && !steps?.lacksScript ? scriptErrors(rehearsal) : [];
  const findings = groupByCause([
    ...(steps?.findings ?? []),
    ...source.findings,
    ...loads.findings,
    ...(ran ? missingText(ran) : []),
    ...errors,
    ...notes.findings,
    ...polls.findings,
    ...advice.map(warning),
  ]);

  const { fromInternet } = loads;
  const outcome: Outcome = {
    ok: findings.every(({ level }) => level !== 'Problem'),
    deck: source.name,
    engine: source.engine ?? null,
    rehearsed: rehearsal !== undefined,
    notTried: typeof tried === 'string' ? notTried(tried) : null,
    verdict: [
      steps?.phrase ?? 'Steps not tried',
      notes.phrase,
      internetPhrase(source, fromInternet, !!steps),
    ].join('; '),
    steps: steps
      ? {
          byKey: rehearsal.own.steps.length,
          key: rehearsal.own.steps.length > 1 ? rehearsal.own.move : null,
          following: steps.following,
          allFollow: steps.allFollow,
        }
      : null,
    notes: notes.facts,
    polls: polls.facts,
    files: {
      own: loads.own,
      savedOffline: offlineCopy?.index.files.length ?? 0,
      fromInternet,
      outside: source.outsideFiles,
    },
    findings,
  };
  const asked = ran?.viewer?.tab.traffic.fetches.map(({ url }) => url.pathname);
  const hasFoundDriver = asked?.every((path) => !/\/(engine-unknown|page-series)\.js$/.test(path));
  return { ok: outcome.ok, report: writeReport(outcome, hasFoundDriver), outcome };
}

function serverUrl(address: string): URL {
  if (isUrl(address) && URL.canParse(address)) return new URL(address.replace(/\/?$/, '/'));
  throw new SetupError(`The public URL ${quoted(address)} is not valid: start it with https://.`);
}

/** Rehearses the deck. If there is no browser, it resolves to the reason instead. */
async function tryToRehearse(plan: Plan, options: ChromeOptions): Promise<Rehearsal | string> {
  const browser = await RehearsalBrowser.start(options);
  if (typeof browser === 'string') return browser;
  try {
    return await rehearse(browser, plan);
  } finally {
    await browser.close();
  }
}

async function serveOnce({ serving }: Plan) {
  const server = await startServer(serving);
  const report = server.report();
  await server.close();
  return report;
}

const notTried = (reason: string) =>
  `The deck was not opened in a browser, because ${reason}. So it is not known whether it shows and moves, whether its scripts fail or load other files, or what hidden text viewers get.`;

function internetPhrase({ kind }: Source, { length }: string[], wasRehearsed: boolean): string {
  if (length > 0) return `needs the internet for ${counted(length, 'file')}`;
  if (kind === 'hosted') return 'needs only its own site';
  return wasRehearsed ? 'needs no internet' : 'names no file on the internet';
}
