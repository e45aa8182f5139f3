import { useStore } from '../../browser/store.js';
import { REACTION_SIGNS, REACTIONS } from '../../protocol/participation.js';
import { positionOf } from '../../protocol/steps.js';
import { ProblemNotice } from '../controls/dialog.js';
import { Icon } from '../controls/icon.js';
import { counted, dotted } from '../format.js';
import { awakeWarning } from '../keep-awake/wake-lock.js';
import { placeOf, type Place } from '../place.js';
import { send, useRoom, type Room } from '../session.js';

const MOST_DOTS = 10;
/** Fewer complaints about the pace than this are no reason for a speaker to change anything. */
const QUORUM = { people: 3, share: 0.1 };

function hintText({ connection, desk, welcome }: Room): string {
  if (connection === 'lost') return 'No connection to the server';
  const mover = desk?.movedBy;
  if (mover && welcome?.deviceId && mover.deviceId !== welcome.deviceId) {
    return `Last move: ${mover.name}`;
  }
  const hasMouse = matchMedia('(hover: hover) and (pointer: fine)').matches;
  return hasMouse ? 'The arrow keys and a clicker work too' : 'Swipe left for next, right for back';
}

function paceText({ moderation, audience }: Room): string {
  const { fast = 0, lost = 0 } = moderation?.pace ?? {};
  if (fast + lost < Math.max(QUORUM.people, QUORUM.share * (audience?.viewers ?? 0))) return '';
  return dotted(fast > 0 && `${fast} too fast`, lost > 0 && `${lost} lost`);
}

function reactionsText({ moderation, floor }: Room): string {
  if (!floor?.reactions) return '';
  const sums = REACTIONS.map((reaction) => {
    const count = moderation?.reactions[reaction];
    return count ? `${REACTION_SIGNS[reaction]} ${count}` : '';
  });
  return dotted(...sums);
}

/** The middle of the pad: where the talk is, how the hall takes it, and what has gone wrong. */
export function Readout() {
  const room = useRoom();
  const place = placeOf(room);
  const [pace, reactions] = [paceText(room), reactionsText(room)];
  return (
    <div class="readout">
      <div role="status">
        <p id="position" class="position">
          {place
            ? `Slide ${place.index + 1} of ${place.slides.length}`
            : room.state && `Slide ${room.state.step}`}
        </p>
        <p class="builds">
          <span id="build-dots" class="dots" aria-hidden="true">
            {place && buildDots(place)}
          </span>
          <span id="builds">
            {place?.buildsLeft ? `${counted(place.buildsLeft, 'build')} left` : ''}
          </span>
        </p>
      </div>
      <ReturnButton />
      <p
        id="feedback"
        class="hint"
        hidden={room.connection !== 'connected' || !(pace || reactions)}
      >
        <span id="pace">{pace || null}</span>
        <span id="reactions">{reactions}</span>
      </p>
      <p id="hint" class="hint">
        {hintText(room)}
      </p>
      <p id="awake-warning" class="hint warning" role="status">
        {useStore(awakeWarning)}
      </p>
      <ProblemNotice id="notice" />
    </div>
  );
}

/** After a jump, it leads back to the step that the talk was on. */
function ReturnButton() {
  const { desk, outline, connection } = useRoom();
  const step = desk?.returnTo;
  if (!step || connection !== 'connected') return null;
  return (
    <button id="return" class="return" onClick={() => send({ type: 'goto', step })}>
      <Icon name="return" />
      {`Return to ${outline ? positionOf(outline, step).index + 1 : step}`}
    </button>
  );
}

function buildDots({ slide, build }: Place) {
  const builds = slide.steps - 1;
  if (builds > MOST_DOTS) return null;
  return Array.from({ length: builds }, (_, at) => <i class={at < build ? 'shown' : undefined} />);
}
