import { useEffect, useState } from 'preact/hooks';
import type { Results } from '../../protocol/participation.js';
import type { RunSummary, SlideTime } from '../../protocol/runs.js';
import { fetchAsRemote } from '../download.js';
import { clock } from '../format.js';
import { reportFailure } from '../session.js';

/** Undefined until they have arrived. */
export function useSlideTimes({ id, activeAt }: RunSummary): SlideTime[] | undefined {
  const [times, setTimes] = useState<SlideTime[]>();
  useEffect(() => {
    const results = fetchAsRemote(`api/results?run=${id}`).then((reply) => reply.json());
    results.then(
      ({ slides }: Results) => setTimes(slides.filter(({ seconds }) => seconds > 0)),
      () => reportFailure(results),
    );
  }, [id, activeAt]);
  return times;
}

export function TimeChart({ times }: { times: SlideTime[] }) {
  const longest = Math.max(...times.map(({ seconds }) => seconds));
  return (
    <ol id="slide-times" class="slide-times">
      {times.map(({ slide, title, seconds }) => (
        <li key={slide} style={{ '--share': `${(100 * seconds) / longest}%` }}>
          <small>{slide}</small> <span dir="auto">{title || `Slide ${slide}`}</span>{' '}
          <time>{clock(Math.round(seconds))}</time>
        </li>
      ))}
    </ol>
  );
}
