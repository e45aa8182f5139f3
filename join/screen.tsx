/** What the projector shows: the step's picture with the speaker's zoom, laser and ink, or a cover. */
import { useEffect, useRef, useState } from 'preact/hooks';
import type { PictureSet } from '../browser/pictures/picture-view.js';
import { isPhone } from '../browser/pictures/sharpness.js';
import { StepPicture, type StepShowing } from '../browser/pictures/step-picture.js';
import { viewOf } from '../client-snippet/overlays/zoom.js';
import type { State, Zoom } from '../protocol/messages.js';
import { PHONE_SIZE, type Rect, type StepContent } from '../protocol/pictures.js';
import { Icon } from './icon.js';
import { Marks } from './marks.js';
import { lastStepOf, type Position } from './position.js';
import { api, link } from './session.js';

const WHOLE: Rect = { x: 0, y: 0, width: 1, height: 1 };
/**
 * When the speaker zooms, the whole hall fetches a sharper picture at once, so its size is limited.
 */
const LARGEST_SIZE = 1920;
const SIDEWAYS_PHONE_SIZE = 1280;
/**
 * A hall's fetches of the next picture are spread over this time. The server's `reportWithinMs`
 * grows with the number of viewers, and the factor turns it into 40 ms for each.
 */
const SPREAD = { leastMs: 200, mostMs: 10_000, factor: 80 };

interface ScreenProps {
  position: Position;
  state: State;
  /** Undefined until the step's text has come. */
  content: StepContent | undefined;
  hasPicture: boolean;
  onShow: (showing: StepShowing) => void;
}

/** The steps to fetch in advance: none until the picture is there, and then one more after each pause. */
function useStepsAhead({ step, index, isLive }: Position, state: State, hasPicture: boolean) {
  const [due, setDue] = useState({ step, count: 0 });
  const count = due.step === step ? due.count : 0;
  const steps = (isLive ? [step + 1, step + 2] : [step - 1, step + 1]).filter(
    (next) => next >= 1 && next <= (index.slides ? lastStepOf(index, state) : Infinity),
  );

  useEffect(() => {
    if (!hasPicture || count >= steps.length) return;
    const spreadMs = Math.min(SPREAD.mostMs, SPREAD.leastMs + link.reportWithinMs * SPREAD.factor);
    const pauseMs = spreadMs * (0.25 + 0.75 * Math.random());
    const timer = setTimeout(() => setDue({ step, count: count + 1 }), pauseMs);
    return () => clearTimeout(timer);
  }, [step, count, hasPicture]);

  return steps.slice(0, count);
}

/** Where `rect` of the picture goes when the zoomed part of the slide fills the slide's `box`. */
function zoomed(rect: Rect, box: Rect, zoom: Zoom | null) {
  const { x = 0, y = 0, size = 1 } = zoom ? viewOf(zoom) : {};
  const percent = (share: number) => `${100 * share}%`;
  return {
    left: percent(box.x + (rect.x - box.x - x * box.width) / size),
    top: percent(box.y + (rect.y - box.y - y * box.height) / size),
    width: percent(rect.width / size),
    height: percent(rect.height / size),
  };
}

export function Screen({ position, state, content, hasPicture, onShow }: ScreenProps) {
  const { index, step, slide, isLive, isOutdated } = position;
  const ahead = useStepsAhead(position, state, hasPicture);
  const firstStep = useRef(step).current;
  // The shape stays while the next step's text is on its way, so that the page doesn't jump.
  const shape = useRef({ ratio: index.ratio, box: WHOLE });
  const { ratio, box } = (shape.current = content ?? shape.current);
  const phoneSize = step === firstStep ? PHONE_SIZE : SIDEWAYS_PHONE_SIZE;
  const set: PictureSet = {
    folder: new URL(index.folder, api.server).href,
    sizes: index.sizes.filter((size) => size <= LARGEST_SIZE),
    hasTiles: false,
    largestPlainSize: isPhone() ? phoneSize : undefined,
  };
  const zoom = isLive && !isOutdated ? state.zoom : null;

  return (
    <div
      id="slide"
      class={zoom ? 'slide zoomed' : 'slide'}
      style={{ '--ratio': ratio }}
      role="group"
      aria-label={`Picture of slide ${slide}`}
      aria-busy={!hasPicture || isOutdated}
      data-step={step}
    >
      <div class={state.blackout ? 'layers covered' : 'layers'}>
        <div class="layer" style={zoomed(WHOLE, box, zoom)}>
          <StepPicture {...{ set, step, ratio, ahead, onShow }} />
        </div>
        <p class="cover late" aria-hidden="true" dir="auto">
          {isOutdated ? 'Updating the slides…' : content?.title || `Slide ${slide}`}
        </p>
        <div class="layer over" style={zoomed(box, box, zoom)} hidden={isOutdated}>
          <Marks
            ownStep={isLive || step === state.step ? null : step}
            ratio={(ratio * box.width) / box.height}
          />
        </div>
      </div>
      {state.blackout && (
        <div id="blackout" class="cover">
          <Icon name="speaker" />
          <p>Look at the speaker</p>
        </div>
      )}
    </div>
  );
}
