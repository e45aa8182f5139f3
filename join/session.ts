/** What this page knows of its room. */
import { Api } from '../browser/api.js';
import { Link } from '../browser/link.js';
import { voterId } from '../browser/participation/voter.js';
import { DeckPictures } from '../browser/pictures/deck-pictures.js';
import { Store } from '../browser/store.js';
import { DEFAULT_ROOM, type State } from '../protocol/messages.js';

export interface Room {
  connection: 'connecting' | 'connected' | 'lost';
  /** Why the server has turned this page away. */
  refusal?: string;
  state?: State;
}

export const api = new Api(
  // This script is ROOT/_deckhand/join.js, whatever path the page was served at.
  new URL('..', (document.currentScript as HTMLScriptElement).src),
  new URLSearchParams(location.search).get('room') || DEFAULT_ROOM,
);
export const room = new Store<Room>({ connection: 'connecting' });
export const pictures = new DeckPictures(api);

const update = (fields: Partial<Room>) => room.set({ ...room.value, ...fields });

export const link = new Link(
  api,
  {
    state(state) {
      // The pictures are updated first, so that a step of a new version of the deck is never looked
      // up among the old version's pictures.
      pictures.follow(state);
      update({ state });
    },
    status: (isConnected) =>
      update(
        isConnected ? { connection: 'connected', refusal: undefined } : { connection: 'lost' },
      ),
    refused: ({ message }) => update({ connection: 'lost', refusal: message }),
  },
  () => ({ voter: voterId() }),
);
// A server that has restarted may have gained or lost its pictures.
link.socket.on('welcome', () => room.value.state && void pictures.load());
void pictures.load();

/** An address on the server or elsewhere, as it applies to this room. */
export function inRoom(address: string): string {
  const url = new URL(address, api.server);
  if (api.room !== DEFAULT_ROOM) url.searchParams.set('room', api.room);
  return url.href;
}
