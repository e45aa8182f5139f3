/** The stage may follow a link to another deck of the same site. Each deck keeps its own place. */
import { LIMITS } from '../../../protocol/limits.js';
import { newPlace, type Place, type Room } from './room.js';

export function placeOf(room: Place): Place {
  const { page, step, furthest, skipped, jump, outline, outlineOf, outlineStale, ink } = room;
  return { page, step, furthest, skipped, jump, outline, outlineOf, outlineStale, ink };
}

/** Takes the room to `page`, or with null to its first deck. `fingerprint` is the served deck's. */
export function openPage(room: Room, page: string | null, fingerprint: string | null): Room {
  if (page === room.page) return room;
  const known = room.places.find((place) => place.page === page);
  const isEdited = fingerprint !== null && known?.outlineOf !== fingerprint;
  // A place that an earlier release stored lacks the newer fields.
  const place = { ...newPlace(page), ...known };
  if (known && isEdited) place.outlineStale = true;
  const places = [...room.places.filter((other) => other !== known), placeOf(room)];
  const oldest = places.length > LIMITS.linkedDecks && places.find((other) => other.page !== null);
  return {
    ...room,
    ...place,
    places: places.filter((other) => other !== oldest),
    scene: room.scene + 1,
    awaitsOutline: false,
    board: 0,
    zoom: null,
    media: null,
  };
}
