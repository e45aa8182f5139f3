/** Runs in the hidden copy of a page that is one slide: counts its steps, until its key leads away. */
import { sleep } from '../page/wait.js';
import type { ControlContext } from './controls.js';
import { Keyboard } from './keyboard.js';
import { finishAnimations } from './snapshot.js';
import { postReport } from './row/survey-frame.js';

/** A page that seems to have more steps than this is changing by itself. */
const MOST_STEPS = 60;
/** Some pages fade out first, and only then load the next. They get this long to do so. */
const LEAVING_MS = 40;

export async function surveyPage(given: ControlContext): Promise<void> {
  const report = (length: number) =>
    postReport({ deckhand: 'survey', slides: [], length, isNumbered: false });
  let hasEnded = false;
  const end = () => {
    hasEnded = true;
    postReport({ deckhand: 'survey', ended: 'done' });
  };
  addEventListener('beforeunload', end);

  const keyboard = new Keyboard(given);
  const isOver = () => hasEnded;
  for (let steps = 2; await keyboard.forward(() => true, isOver); steps++) {
    finishAnimations();
    await sleep(LEAVING_MS);
    if (hasEnded) return;
    report(steps > MOST_STEPS ? 1 : steps);
    if (steps > MOST_STEPS) break;
  }
  end();
}
