import { Store, useRedrawEvery, useStore } from '../../browser/store.js';
import type { Media, Playback } from '../../protocol/messages.js';
import type { MediaInfo } from '../../protocol/preview.js';
import { Icon } from '../controls/icon.js';
import { clock } from '../format.js';
import { api, onSession, useRoom } from '../session.js';
import { Setting } from '../setting.js';

const TICK_MS = 250;

/** The video and audio on the current slide, as its preview reports them. */
export const recordings = new Store<MediaInfo[]>([]);

const setting = new Setting<Playback>((playback) => ({ type: 'media', playback }));
onSession('leaving', () => setting.cancel());

/** Where the room's recording has got to by now. */
function playbackNow(media: Media | null | undefined, all: MediaInfo[]): Playback {
  if (!media) return { index: 0, playing: false, time: 0 };
  const duration = all[media.index]?.duration ?? Infinity;
  const played = media.playing ? Math.max(0, api.serverNow() - media.at) / 1000 : 0;
  const time = Math.min(duration, media.time + played);
  return { index: media.index, playing: media.playing && time < duration, time };
}

/** Play, pause and seek for the current slide's video and audio. */
export function MediaBar() {
  useRedrawEvery(TICK_MS);
  const all = useStore(recordings);
  const media = useRoom().state?.media;
  const playback = useStore(setting) ?? playbackNow(media, all);
  const { index, playing, time } = playback;
  const { kind = 'video', duration } = all[index] ?? {};
  const change = (fields: Partial<Playback>) => setting.change({ ...playback, ...fields });
  const times = duration ? [clock(time), clock(duration)] : [clock(time)];
  const count = `${index + 1}/${all.length}`;

  return (
    <div id="media" class="strip" hidden={!all[index]}>
      <button
        id="media-toggle"
        class="icon"
        aria-label={`${playing ? 'Pause' : 'Play'} ${kind}`}
        onClick={() =>
          change({ playing: !playing, time: time >= (duration ?? Infinity) ? 0 : time })
        }
      >
        <Icon id="media-icon" name={playing ? 'pause' : 'play'} />
      </button>
      <input
        id="media-seek"
        type="range"
        min="0"
        max={duration ?? 0}
        step="any"
        value={time}
        disabled={!duration}
        aria-label="Seek"
        aria-valuetext={times.join(' of ')}
        onInput={({ currentTarget }) => change({ time: currentTarget.valueAsNumber })}
      />
      <span id="media-time" class="media-time">
        {times.join(' / ')}
      </span>
      <button
        id="media-switch"
        hidden={all.length < 2}
        aria-label={`Switch recording, ${count}`}
        onClick={() => change({ index: (index + 1) % all.length, playing: false, time: 0 })}
      >
        {count}
      </button>
    </div>
  );
}
