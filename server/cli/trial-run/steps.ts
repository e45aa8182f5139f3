/** What a rehearsal says of the deck's steps. */
import { printable, quoted } from '../../common/text.js';
import { counted, problem, warning, type Finding } from './findings.js';
import { isCounter } from '../../decks/rehearsal/traffic.js';
import { BUTTON, type Walk } from '../../decks/rehearsal/by-key.js';
import type { Following } from './by-room.js';
import type { Rehearsal } from './index.js';
import { isBlank, shortened } from '../../decks/rehearsal/views.js';

export interface Steps {
  findings: Finding[];
  /** The verdict's first part. */
  phrase: string;
  following: number;
  allFollow: boolean;
  /** Set if the deck did not run as it should, so that what it showed says nothing about its text. */
  didNotRun?: boolean;
  /** Set if that is because a script did not load. */
  lacksScript?: boolean;
}

const OWN_DRIVER = 'give the deck a driver of its own, as docs/engines.md shows';
const IN_A_BROWSER = "open it in a browser, and read the browser's console";

const stepsThatFollow = (count: number) =>
  `${counted(count, 'step')} follow${count === 1 ? 's' : ''}`;

const failed = (phrase: string, what: string, fix: string): Steps => ({
  findings: [problem({ what, fix })],
  phrase,
  following: 0,
  allFollow: false,
  didNotRun: true,
});

export function hangSentence({ steps }: Walk): string {
  const when = steps.length === 0 ? 'as it loads' : `after step ${steps.length}`;
  return `The deck hangs ${when}, also without Deckhand: its page stopped answering`;
}

interface Expected {
  /** A page that never moves is most likely broken, but a document may have a single page. */
  mayBeSingle?: boolean;
  hasEngine?: boolean;
}

export function judgeSteps({ own, viewer }: Rehearsal, source: Expected = {}): Steps {
  if (!viewer)
    return failed('The deck hangs', hangSentence(own), 'look for a script that never ends');
  if (viewer.ending === 'hang') {
    const what = `The deck hangs at step ${viewer.views.length + 1} with Deckhand, but not on its own`;
    return failed('The deck hangs with Deckhand', what, OWN_DRIVER);
  }
  const [lacking, ...others] = own.tab.traffic.fetches.filter(
    ({ url, type, failure, isPending }) =>
      type === 'script' && (failure || isPending) && !isCounter(url),
  );
  const doesFollow = viewer.reached.length > 1 && viewer.ending === 'end';
  // Without its engine a deck is one long page.
  const onlyScrolls = own.steps.slice(1).every(({ isScrolled }) => isScrolled);
  if (lacking && onlyScrolls && (source.hasEngine || !doesFollow) && viewer.uncompared === 0) {
    const { href, origin, pathname } = lacking.url;
    const name = quoted(shortened(origin === own.tab.origin ? pathname.slice(1) : href, 200));
    const state = own.steps.every(isBlank) ? 'is blank' : 'does not start';
    const more = others.length > 0 ? ` and ${counted(others.length, 'other')}` : '';
    const what = `The deck ${state}, and its script ${name}${more} did not load`;
    const fix = 'see to those files, and check again';
    return { ...failed(`The deck ${state}`, what, fix), lacksScript: true };
  }
  if (viewer.views.every(isBlank)) {
    const where = own.steps.every(isBlank) ? 'also without Deckhand' : 'but only with Deckhand';
    const fix = `mend the files and scripts that are named here, or ${IN_A_BROWSER}`;
    return failed('The deck is blank', `The deck is blank, ${where}`, fix);
  }
  if (own.steps.length === 1 && viewer.uncompared === 0 && !source.mayBeSingle) {
    const what = 'The deck never moves: no key, Next button or swipe changes what it shows';
    const fix = `if it has more than one slide, ${IN_A_BROWSER}; name an unusual key with data-next-key`;
    return failed('The deck never moves', what, fix);
  }
  const findings = differences(own, viewer);
  const allFollow = findings.length === 0;
  const following = viewer.steps - viewer.differences.length - viewer.unrepeated;
  const isWrong = findings.some(({ level }) => level === 'Problem');
  const phrase = isWrong
    ? `Only ${viewer.reached.length} of ${counted(own.steps.length, 'step')} can be seen to follow`
    : viewer.unrepeated > 0
      ? `${viewer.reached.length} of ${counted(own.steps.length, 'step')} were seen to follow`
      : stepsThatFollow(following);
  return { findings, phrase, following, allFollow };
}

function differences(own: Walk, viewer: Following): Finding[] {
  const key = own.move === BUTTON ? BUTTON : `the ${own.move} key`;
  const findings = viewer.differences.map(({ step, expected, shown }) => {
    const [ours, theirs] = [quoted(shown || '(nothing)'), quoted(expected || '(nothing)')];
    return problem({
      what: `At step ${step} viewers see ${ours}, where ${key} shows ${theirs}`,
      fix: `name the deck's key with data-next-key, or ${OWN_DRIVER}`,
      subject: `step ${step}: ${ours} for ${theirs}`,
    });
  });
  // Once a step has differed, the two are out of step, and whatever else differs follows from that.
  if (findings.length > 0) return findings;
  if (viewer.unrepeated > 0) {
    const what = `Viewers saw something else than ${key} shows at ${counted(viewer.unrepeated, 'step')}, but not in the same way in a second try, so it is not known whether all steps follow`;
    return [warning({ what, fix: 'page through the deck once with a phone and a second window' })];
  }
  if (viewer.ending === 'stuck') {
    const where = viewer.steps === 1 ? 'never moves' : `stops at step ${viewer.steps}`;
    const what = `With Deckhand the deck ${where}, although ${key} goes through ${counted(own.steps.length, 'step')}`;
    findings.push(problem({ what, fix: OWN_DRIVER }));
  }
  for (const step of viewer.idleSwipes.filter((idle) => idle < viewer.steps)) {
    const what = `The swipe to step ${step} shows nothing new, where ${key} does`;
    findings.push(warning({ what, fix: 'swipe once more there', subject: `step ${step}` }));
  }
  if (viewer.uncompared > 0) {
    const what = `Deckhand shows ${counted(viewer.uncompared, 'more step')} than any key does, so there was nothing to compare with`;
    findings.push(warning({ what, fix: 'page through the end of the deck once yourself' }));
  }
  if (own.ending === 'limit' || viewer.ending === 'limit') {
    const what = `The rehearsal stopped after ${counted(viewer.steps, 'step')}, and the deck had not ended`;
    findings.push(warning({ what, fix: 'page through the rest once yourself' }));
  }
  return findings;
}

export function scriptErrors({ own, viewer }: Rehearsal): Finding[] {
  const plain = (error: string) => shortened(error.replace(/http:\/\/127\.0\.0\.1:\d+/g, ''), 160);
  const alone = new Set([...own.tab.errors].map(plain));
  const added = [...(viewer?.tab.errors ?? [])].map(plain).filter((error) => !alone.has(error));
  const follows = viewer?.ending === 'end' && viewer.differences.length === 0;
  return [
    ...added.map((error) =>
      (follows ? warning : problem)({
        what: `A script fails with Deckhand, but not without it: ${quoted(error)}`,
        fix: "see if it needs one of the deck's notes or a file that is not served, by trying --keep-notes",
        subject: printable(error),
      }),
    ),
    ...[...alone].map((error) =>
      warning({
        what: `A script of the deck fails, also without Deckhand: ${quoted(error)}`,
        fix: IN_A_BROWSER,
        subject: printable(error),
      }),
    ),
  ];
}
