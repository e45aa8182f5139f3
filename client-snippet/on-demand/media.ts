import type { Media } from '../../protocol/messages.js';
import type { Deck } from '../drivers/index.js';
import { warn } from '../log.js';
import { Mirror } from '../mirror.js';
import { showNotice } from '../overlays/notice.js';
import type { Session } from '../session.js';

const SOUND_HINT = 'Click this window once for sound.';

/** Returns a function that plays the room's recording on this screen, with sound on the stage. */
export function mediaOf(session: Session, deck: Deck): (media: Media | null) => void {
  let removeNotice: (() => void) | undefined;
  const mirror = new Mirror(deck, {
    now: () => session.api.serverNow(),
    ready: () => !session.follower?.moving && session.follower?.target === session.state?.step,
    wantsSound: () => session.role.name === 'stage',
    soundBlocked(blocked) {
      removeNotice?.();
      if (!blocked) return;
      warn(`the browser has blocked the recording’s sound. ${SOUND_HINT}`);
      removeNotice = showNotice(session.layer, SOUND_HINT);
    },
  });
  return (media) => mirror.set(media);
}
