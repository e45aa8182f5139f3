/** What a video must play for each browser to keep the screen on, without taking the phone's audio. */
import { mp4 } from 'nosleep.js/src/media.js';

const SIDE_PX = 16;
const REWIND_AT_SECONDS = 0.5;

export interface KeepAwakeSource {
  /** Gives the video its source. Calling it again starts afresh. */
  load(video: HTMLVideoElement): void;
  /** Draws a new frame, so that the stream keeps running. It is called about once a second. */
  feed?(): void;
}

/** Chrome and Firefox count a live stream even if it has no sound. */
function blankStream(): KeepAwakeSource {
  const canvas = Object.assign(document.createElement('canvas'), {
    width: SIDE_PX,
    height: SIDE_PX,
  });
  const feed = () => canvas.getContext('2d')?.fillRect(0, 0, SIDE_PX, SIDE_PX);
  let stream: MediaStream | undefined;
  return {
    feed,
    load(video) {
      for (const track of stream?.getTracks() ?? []) track.stop();
      // Firefox captures only a canvas that has been drawn on.
      feed();
      video.muted = true;
      video.srcObject = stream = canvas.captureStream();
      feed();
    },
  };
}

/**
 * WebKit counts neither a canvas's stream nor a video that is muted or loops. An ambient session
 * mixes the clip's silence with whatever else the phone plays, where the default one would stop it.
 */
function silentClip(audioSession: { type: string }): KeepAwakeSource {
  return {
    load(video) {
      audioSession.type = 'ambient';
      video.ontimeupdate = () => {
        if (video.currentTime > REWIND_AT_SECONDS) video.currentTime = 0;
      };
      video.src = mp4;
    },
  };
}

/** Undefined in an older Safari, where keeping the screen on would stop the phone's other audio. */
export function keepAwakeSource(): KeepAwakeSource | undefined {
  if (!navigator.vendor.startsWith('Apple')) return blankStream();
  const { audioSession } = navigator as { audioSession?: { type: string } };
  return audioSession && silentClip(audioSession);
}
