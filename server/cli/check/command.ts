import { checkDeck, type CheckOptions } from './index.js';
import { progressOn } from '../../common/progress.js';

/** `deckhand check`. Resolves to the exit code. */
export async function runCheck(deck: string, options: CheckOptions, asJson: boolean) {
  const progress = progressOn(process.stderr);
  const checking = checkDeck(deck, { ...options, progress: progress.show });
  const { ok, report, outcome } = await checking.finally(progress.erase);
  console.log(asJson ? JSON.stringify(outcome, null, 2) : report.trimEnd());
  return ok ? 0 : 1;
}
