import { joinPoints, type LivePoints } from '../../../protocol/ink.js';
import { LIMITS } from '../../../protocol/limits.js';
import type { Bus } from '../cluster/bus.js';
import { Rounds } from './rounds.js';

/** A packet's framing costs a phone more than its points do, so viewers get few packets. */
const FASTEST_ROUND_MS = 100;
const MOST_POINTS_A_ROUND = 12;

interface Recipients {
  /** `sender` is the pointer id of the connection that is writing. */
  toPresenters(room: string, points: LivePoints, sender: number): void;
  toViewers(room: string, round: LivePoints[]): Promise<void>;
}

/** Passes on strokes while they are written: to presenters at once, and to viewers in rounds. */
export class LiveInk {
  private readonly rounds: Rounds<LivePoints>;

  constructor(
    private readonly recipients: Recipients,
    private readonly bus?: Bus,
  ) {
    this.rounds = new Rounds(FASTEST_ROUND_MS, (room, round) =>
      recipients.toViewers(room, round.map(thinOut)),
    );
    bus?.on('writing', ({ room, points, sender }) => this.deliver(room, points, sender));
  }

  write(room: string, points: LivePoints, sender: number): void {
    this.bus?.publish('writing', { room, points, sender });
    this.deliver(room, points, sender);
  }

  private deliver(room: string, points: LivePoints, sender: number): void {
    this.recipients.toPresenters(room, points, sender);
    this.rounds.queue(room, (waiting) => {
      const { stroke } = points;
      const earlier = waiting.find((other) => other.stroke.id === stroke.id);
      const continues = earlier && stroke.points.length > 0;
      const next = continues ? { ...points, stroke: joinPoints(earlier.stroke, stroke) } : points;
      const others = waiting.filter((other) => other !== earlier);
      return [...others, next].slice(-LIMITS.liveStrokesPerRoom);
    });
  }
}

/** Leaves out points evenly, but never the newest. The finished stroke brings them all. */
function thinOut(live: LivePoints): LivePoints {
  const { points, pressures } = live.stroke;
  const count = points.length / 2;
  const every = Math.ceil(count / MOST_POINTS_A_ROUND);
  const isKept = (index: number) => (count - 1 - index) % every === 0;
  const stroke = {
    ...live.stroke,
    points: points.filter((_, index) => isKept(Math.floor(index / 2))),
    pressures: pressures?.filter((_, index) => isKept(index)),
  };
  return { ...live, stroke };
}
