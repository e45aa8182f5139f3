import { DECK_PARAMS } from '../../protocol/messages.js';
import { pageParam, type Settings } from '../settings.js';
import { recall } from '../tab-storage.js';

export const tokenKey = ({ server, room }: Settings) => `stage ${server.href} ${room}`;

/** Whether this tab was opened with a stage link, now or before a reload. */
export const mayBeStage = (settings: Settings) =>
  Boolean(pageParam(DECK_PARAMS.stage) || recall(tokenKey(settings)));
