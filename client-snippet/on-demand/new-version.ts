/** Takes a page to the deck and the version that its room is on. */
import { DEFAULT_ROOM } from '../../protocol/messages.js';
import { warn } from '../log.js';
import { sleep, until } from '../page/wait.js';
import type { VersionedSession } from '../role.js';
import { lead } from '../room-page.js';
import { navigation } from '../settings.js';
import { recall, remember } from '../tab-storage.js';

const RELOADS = 'reloads';
/** A cluster's servers notice a save at slightly different times, so a second reload comes after a pause. */
const PAUSES_MS = [0, 2_000];
/** How long a reloaded page stays hidden for a presenter's outline, which may never come. */
const OUTLINE_MS = 3_000;
const SETTLE_MS = 6_000;

/** Resolves only if the page stays: because it has updated itself, or because reloading didn't help. */
export async function loadNewVersion(session: VersionedSession): Promise<void> {
  const wanted = session.link.state?.deck?.version;
  if (!wanted) return;
  if (wanted === session.version) return void (session.followedVersion = wanted);
  if (await updateInPlace(session)) return;
  const pauseMs = PAUSES_MS[countReloads(session, wanted)];
  if (pauseMs === undefined) {
    warn('this page has another version of the deck than the room, even after a reload.');
    session.followedVersion = wanted;
    return;
  }
  if (pauseMs) await sleep(pauseMs);
  const isThere = await isStillThere(session);
  // A deck without a driver finds its slide by what is visible, which includes `opacity`. So such a
  // page is hidden with a filter instead.
  remember('cover', session.follower?.deck.modes ? 'opacity:0' : 'filter:opacity(0)');
  if (isThere) location.reload();
  else lead(rootOf(session));
  await new Promise(() => {});
}

/** Shows a page that has reloaded, once it is on the room's slide. */
export async function uncoverWhenSettled(
  session: VersionedSession,
  uncover: () => void,
): Promise<void> {
  await until(() => session.follower && session.state, SETTLE_MS);
  await until(() => !session.state?.deck?.awaitsOutline, OUTLINE_MS);
  const isOnStep = ({ follower, state }: VersionedSession) =>
    follower?.target === state?.step && !follower?.moving;
  await until(() => isOnStep(session), SETTLE_MS);
  // The slide that the engine started on would otherwise be seen on its way out.
  for (const animation of document.getAnimations()) {
    if (animation instanceof CSSTransition) animation.finish();
  }
  uncover();
}

/** Updates the stage without a reload, if its engine can, because a reload ends full screen. */
async function updateInPlace(session: VersionedSession): Promise<boolean> {
  const { follower, role, link } = session;
  if (role.name !== 'stage' || !follower) return false;
  const version = await follower.deck.modes?.loadSaved?.().catch(() => undefined);
  if (!version || version !== link.state?.deck?.version) return false;
  session.version = session.followedVersion = version;
  // The step may keep its number and still be on another slide.
  follower.target = null;
  follower.show(link.state.step);
  return true;
}

/** How often this tab has already reloaded for `wanted` in vain, as when a cache sends the old page. */
function countReloads({ state }: VersionedSession, wanted: string): number {
  const [last, count] = recall(RELOADS)?.split(' ') ?? [];
  // Earlier reloads only count if this page has never had the room's state. If it has, the version
  // has really changed since.
  const earlier = !state && last === wanted ? Number(count) : 0;
  const record = `${wanted} ${earlier + 1}`;
  remember(RELOADS, record);
  const cannotCount = recall(RELOADS) !== record && !state && navigation()?.type !== 'navigate';
  return cannotCount ? Infinity : earlier;
}

/** Another deck, or one that was renamed, may have nothing at this page's address. */
async function isStillThere({ state, link, api }: VersionedSession): Promise<boolean> {
  if (state && state.deck?.id !== link.state?.deck?.id) return false;
  if (location.pathname === api.server.pathname) return true;
  const request = { method: 'HEAD', headers: { Accept: 'text/html' } };
  const response = await fetch(location.href, request).catch(() => undefined);
  return response?.status !== 404;
}

function rootOf({ api }: VersionedSession): URL {
  const root = new URL(api.server);
  if (api.room !== DEFAULT_ROOM) root.searchParams.set('room', api.room);
  return root;
}
