import type { Heard } from '../../browser/participation/heard.js';
import { closingCardOn } from '../participation/closing-card.js';
import type { ParticipationHost } from '../participation/host.js';
import { StageScreen } from '../participation/stage-screen.js';
import { ViewerSheet } from '../participation/viewer-sheet.js';

/** Returns a function that updates the overlays from the latest events in `heard`. */
export function participate(host: ParticipationHost, heard: Heard): () => void {
  let screen: StageScreen | undefined;
  let sheet: ViewerSheet | undefined;
  // It is added first, so that a poll which is opened after the end covers it.
  const updateClosingCard = closingCardOn(host, heard);
  return () => {
    updateClosingCard();
    if (host.role.name === 'stage') return (screen ??= new StageScreen(host, heard)).update();
    // A stage that is revoked becomes a viewer.
    screen?.remove();
    (sheet ??= new ViewerSheet(host, heard)).update();
  };
}
