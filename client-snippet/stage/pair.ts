import type { Api } from '../../browser/api.js';
import { claimPairing } from '../../browser/pairing.js';
import { DECK_PARAMS, DEFAULT_ROOM } from '../../protocol/messages.js';
import { replaceUrl } from '../page/history.js';
import { pageParam, type Settings } from '../settings.js';
import { recall, remember } from '../tab-storage.js';
import { tokenKey } from './token.js';

const SPENT_CODE = 'stage-code';

/** This tab's token, from its stage link or from before a reload. Rejects if the link is no good. */
export async function pairStage(api: Api, settings: Settings): Promise<string | null> {
  const code = pageParam(DECK_PARAMS.stage);
  const held = recall(tokenKey(settings));
  removeCodeFromAddress();
  // An engine that read the address at its start may have put the code back before a reload.
  if (!code || code === recall(SPENT_CODE)) return held;
  try {
    // The new pairing replaces the one that this tab has.
    api.token = held || undefined;
    const { token, room } = await claimPairing(api, code, 'Stage');
    remember(SPENT_CODE, code);
    if (room !== settings.room) throw wrongRoom(room, settings);
    remember(tokenKey(settings), token);
    return token;
  } catch (error) {
    if (held) return held;
    const room = pageParam('room') || DEFAULT_ROOM;
    throw room === settings.room ? error : wrongRoom(room, settings);
  }
}

const wrongRoom = (linksRoom: string, { room }: Settings) =>
  new Error(`The link is for room “${linksRoom}”, but the deck’s tag has data-room="${room}".`);

export function forgetStage(settings: Settings): void {
  remember(tokenKey(settings), '');
}

/**
 * Takes the stage code out of the address. The other parameters stay exactly as they were written,
 * because some engines treat `?print` and `?print=` differently.
 */
export function removeCodeFromAddress(): void {
  const url = new URL(location.href);
  const params = url.search.slice(1).split('&');
  const others = params.filter((param) => !param.startsWith(`${DECK_PARAMS.stage}=`));
  if (others.length === params.length) return;
  url.search = others.join('&');
  replaceUrl(url);
}
