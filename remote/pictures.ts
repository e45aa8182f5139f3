/** The server's pictures of the deck, for the grid and the previews. */
import { availablePictures, DeckPictures } from '../browser/pictures/deck-pictures.js';
import type { PictureSet } from '../browser/pictures/picture-view.js';
import { useStore } from '../browser/store.js';
import { api, onSession, room, useRoom } from './session.js';

export interface Pictures extends PictureSet {
  ratio: number;
}

const index = new DeckPictures(api);
room.subscribe(() => room.value.state && index.follow(room.value.state));
// A server that has restarted may have gained or lost its pictures.
onSession('welcome', () => index.value && void index.load());

/** `pictures` is undefined unless they are of the slides that the room lists. */
export function usePictures(): { pictures: Pictures | undefined; areComing: boolean } {
  const { state, outline } = useRoom();
  const latest = useStore(index);
  const available = availablePictures(latest, state);
  const fits = !outline || outline.map(({ steps }) => steps).join() === available?.slides?.join();
  const pictures =
    available && fits
      ? { ...available, folder: new URL(available.folder, api.server).href, hasTiles: false }
      : undefined;
  return { pictures, areComing: !state?.page && (!latest || latest.status === 'waiting') };
}
