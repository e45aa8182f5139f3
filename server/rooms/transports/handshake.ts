import type { z } from 'zod';
import * as schemas from '../room/schemas.js';

export type Handshake = z.output<typeof schemas.handshake>;
type Fields = Record<string, unknown>;

const SHARED_FIELDS = Object.keys(schemas.handshake.shape).filter((name) => name !== 'voter');

/** A hall's handshakes differ only in `voter`, so the rest is not checked again while it repeats. */
export function handshakeReader(): (given: Fields) => Handshake {
  let last: { given: Fields; checked: Handshake } | undefined;
  return (given) => {
    const { voter } = given;
    const repeats = last && SHARED_FIELDS.every((name) => given[name] === last?.given[name]);
    if (last && repeats && schemas.isVoter(voter)) return { ...last.checked, voter };
    const checked = schemas.parse(schemas.handshake, given, 'The handshake');
    // No secret is kept.
    if (!checked.token) last = { given, checked };
    return checked;
  };
}
