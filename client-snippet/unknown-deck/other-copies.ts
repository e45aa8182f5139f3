import { PREVIEW_FRAME_NAME } from '../../protocol/preview.js';
import { isolateFromOtherCopies } from '../deck/isolate.js';
import { readSettings, tagsOnPage } from '../settings.js';
import { mayBeStage } from '../stage/token.js';

let decided = false;

/**
 * Some engines keep their windows in step with each other, so a viewer that catches up would pull
 * the others along. This cuts that link, except on the stage, whose speaker view needs it.
 */
export function isolateUnlessStage(): void {
  if (decided) return;
  decided = true;
  const [tag] = tagsOnPage();
  const isPreview = window.name.startsWith(PREVIEW_FRAME_NAME);
  if (isPreview || !tag || !mayBeStage(readSettings(tag))) isolateFromOtherCopies();
}
