import {
  PACE_LIFE_MS,
  PACES,
  REACTION_SIGNS,
  REACTIONS,
  type Floor,
  type Pace,
  type Reaction,
} from '../../protocol/participation.js';
import type { Link } from '../link.js';
import { button, make, setText, statusLine, withAria } from './dom.js';
import { hasArrived, sendOnce } from './sending.js';

const PACE_LABELS: Record<Pace, string> = { fast: 'Too fast', lost: 'I’m lost' };
const REACTION_LABELS: Record<Reaction, string> = {
  clap: 'Applaud',
  love: 'Love it',
  laugh: 'Laugh',
  wow: 'Wow',
};
const STATUS_MS = 4_000;

const row = (label: string, buttons: HTMLElement[]) =>
  withAria(make('div', { className: 'row' }, ...buttons), { role: 'group', label });

/**
 * The buttons for the pace and for reactions. Both only matter at that moment, so they are not kept
 * to be sent later when the connection is down.
 */
export class FeedbackPanel {
  private readonly paceButtons = PACES.map((pace) =>
    button(PACE_LABELS[pace], () => void this.sendPace(pace === this.pace ? null : pace)),
  );
  private readonly paces = row('Pace', this.paceButtons);
  private readonly reactions = row(
    'Reactions',
    REACTIONS.map((reaction) =>
      withAria(
        button(REACTION_SIGNS[reaction], () => void this.react(reaction), 'sign'),
        {
          label: REACTION_LABELS[reaction],
        },
      ),
    ),
  );
  private readonly status = statusLine();
  readonly element = make('div', {}, this.paces, this.reactions, this.status);
  private pace: Pace | null = null;
  private paceExpiry: ReturnType<typeof setTimeout> | undefined;
  private statusExpiry: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly link: Link) {
    this.showPace(null);
  }

  update({ questions, reactions }: Floor): void {
    this.paces.hidden = !questions;
    this.reactions.hidden = !reactions;
    if (!questions) this.showPace(null);
  }

  private async sendPace(pace: Pace | null): Promise<void> {
    const problem = await sendOnce(this.link, 'pace', { pace });
    if (!hasArrived(problem)) return this.say(`Not sent. ${problem?.message}`);
    this.showPace(pace);
    this.say(pace ? 'The speaker sees it if others say so too.' : '');
  }

  private async react(reaction: Reaction): Promise<void> {
    const problem = await sendOnce(this.link, 'react', { reaction });
    const sign = REACTION_SIGNS[reaction];
    this.say(hasArrived(problem) ? `${sign} sent.` : `Not sent. ${problem?.message}`);
  }

  private showPace(pace: Pace | null): void {
    this.pace = pace;
    this.paceButtons.forEach((choice, at) => withAria(choice, { pressed: PACES[at] === pace }));
    clearTimeout(this.paceExpiry);
    if (pace) this.paceExpiry = setTimeout(() => this.showPace(null), PACE_LIFE_MS);
  }

  private say(sentence: string): void {
    setText(this.status, sentence);
    clearTimeout(this.statusExpiry);
    this.statusExpiry = setTimeout(() => setText(this.status, ''), STATUS_MS);
  }
}
