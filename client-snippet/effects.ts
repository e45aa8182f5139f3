import { lazily, load } from './load.js';
import type { MissedEvent } from './overlays/marks.js';
import type { SessionView } from './role.js';

/**
 * Fetches the code for pointers, ink, zoom and media once the room uses them. Returns the function
 * that updates them.
 */
export function loadEffects(session: SessionView): () => void {
  /** Undefined once that code has arrived, and listens by itself. */
  let missed: MissedEvent[] | undefined = [];
  const show = lazily(async () => {
    const effects = (await load(session.api.server, 'marks')).effectsOf(session, missed);
    missed = undefined;
    return effects;
  });
  function update(): void {
    const { state } = session;
    show(
      null,
      state && (state.zoom || state.media || state.hasInk || state.board || missed?.length),
    );
  }

  for (const name of ['welcome', 'ink', 'writing', 'pointers'] as const) {
    session.link.socket.on(name, (data: unknown) => {
      if (name === 'welcome') missed &&= [];
      else if (missed?.push([name, data] as MissedEvent)) update();
    });
  }
  return update;
}
