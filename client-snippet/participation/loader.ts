import { keepHeard } from '../../browser/participation/heard.js';
import { lazily, load } from '../load.js';
import type { ParticipationHost } from './host.js';

/**
 * Fetches polls, questions and the closing card once a speaker uses them. Returns the function that
 * updates them.
 */
export function loadParticipation(host: ParticipationHost): () => void {
  const show = lazily(async () =>
    (await load(host.api.server, 'participation')).participate(host, heard),
  );
  const update = () => show(null, heard.poll || heard.floor || host.link.state?.ended);
  const heard = keepHeard(host.link, update);
  return update;
}
