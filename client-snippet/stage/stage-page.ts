import type { Commands } from '../../browser/commands.js';
import { warn } from '../log.js';
import type { DeckSession } from '../session.js';

const RETRY_MS = 1_000;

/** Returns the function that takes the room to the page that the stage has followed a link to. */
export function pageSender(session: DeckSession, commands: Commands): () => void {
  let busy = false;
  return () => {
    const { roomPage, follower, connected } = session;
    // After the Back button, no step is sent, so the room returns to where it left this page. After
    // a link, the room goes to the step that the link opened.
    if (busy || !connected || !(roomPage.cameBack || follower)) return;
    const step = roomPage.cameBack ? undefined : (follower?.shown ?? 1);
    busy = true;
    commands.send({ type: 'page', page: roomPage.page ?? null, step }).catch((error: Error) => {
      warn(`the room didn’t come along to this page. ${error.message}`);
      busy = false;
      setTimeout(() => session.update(), RETRY_MS);
    });
  };
}
