import { Commands } from '../../browser/commands.js';
import { CHART_CSS, chartOf, hasBriefOptions } from '../../browser/participation/chart.js';
import { make, withAria } from '../../browser/participation/dom.js';
import type { Heard } from '../../browser/participation/heard.js';
import type { Poll } from '../../protocol/participation.js';
import { qrCode } from '../overlays/audience-link.js';
import { Dismissal } from '../stage/dismissal.js';
import type { ParticipationHost } from './host.js';

const CSS = `${CHART_CSS}
.screen{position:absolute;inset:0;display:flex;align-items:center;gap:5vw;padding:6vh 6vw;
background:#0b1220;color:#fff;line-height:1.2;overflow-wrap:anywhere}
.screen .content{flex:1;min-width:0;overflow:hidden;padding:.1em 0}
.screen h2{margin:0 0 .55em;font-size:1.35em;line-height:1.15}
.screen .asked{margin:0}
.screen .lead{margin:0 0 .6em;color:#5eead4;font-size:.65em;font-weight:700}
.screen .offered{margin:0;padding:0;list-style:none}
.screen .offered li{margin-top:.35em;padding:.35em .6em;border-radius:.35em;background:#1c2738}
.screen .offered.brief{display:flex;flex-wrap:wrap;gap:0 .35em;text-align:center;font-weight:700}
.screen .offered.brief li{flex:1 0 auto}
.screen .join{flex:none;width:min(56vh,32vw);font-size:min(4vh,2.3vw);font-weight:700;text-align:center}
.screen .join.small{width:min(32vh,20vw);font-size:min(2.8vh,1.6vw)}
.screen.corner{inset:auto 2vh 2vh auto;padding:2vh;border-radius:2vh;box-shadow:0 0 0 1px #fff4}
.screen .join svg{display:block;margin:.5em 0;border-radius:2vh;background:#fff}`;

/** Font sizes as fractions of the window's height, or of 2/3 of its width if that is less. */
const TYPE_SIZE = { largest: 0.065, smallest: 0.012, shrink: 0.93 };
const CONTENT_HEIGHT = 0.88;

const LEADS = {
  one: 'Choose one',
  several: 'Choose one or more',
  rating: 'From 1, the lowest, to 5',
  words: 'Send a word',
};

function pollContent(poll: Poll): HTMLElement[] {
  const question = make('h2', { dir: 'auto' }, poll.question);
  if (poll.phase === 'revealed') return [question, chartOf(poll)];
  const lead = poll.phase === 'open' ? LEADS[poll.kind] : 'The poll has closed';
  const options = make(
    'ul',
    { className: hasBriefOptions(poll) ? 'offered brief' : 'offered' },
    ...poll.options.map((option) => make('li', { dir: 'auto' }, option)),
  );
  return [make('p', { className: 'lead' }, lead), question, options];
}

/** Options that are just A, B, C and so on refer to the slide, so the poll must not cover it. */
const asksAboutSlide = ({ phase, options }: Poll) =>
  phase === 'open' && options.length > 0 && options.every((it, at) => it === 'ABCDEFGHIJKL'[at]);

function questionContent(text: string): HTMLElement[] {
  return [
    make('p', { className: 'lead' }, 'From the audience'),
    make('h2', { className: 'asked', dir: 'auto' }, text),
  ];
}

function joinCard(url: string, invitation: string, className: string): HTMLElement {
  const address = make('div', {}, url.replace(/^https?:\/\//, ''));
  return make('div', { className }, make('bdi', {}, invitation), qrCode(url), address);
}

/** What the projector shows of a poll or a question, in place of the slide. */
export class StageScreen {
  private readonly screen = withAria(make('aside', { className: 'screen', hidden: true }), {
    label: 'The audience’s turn',
  });
  private content: HTMLElement | undefined;
  private drawn = '';
  private readonly dismissal: Dismissal;
  /** The deck's step when the server was last heard. */
  private step: number | null | undefined;

  constructor(
    private readonly host: ParticipationHost,
    private readonly heard: Heard,
  ) {
    const redraw = () => host.role.name === 'stage' && this.update();
    this.dismissal = new Dismissal('participation', host, new Commands(host.api), redraw);
    host.layer.add(this.screen, CSS);
    addEventListener('resize', () => this.fit());
    addEventListener('keydown', (event) => this.onKey(event), true);
  }

  update(): void {
    const { poll, floor, welcome } = this.heard;
    const { connected, follower } = this.host;
    const shown = floor?.shown ?? (poll?.onStage ? poll : null);
    const { card } = this;
    // While the server is unreachable it can't take the card away after a move, so that is done
    // here.
    if (connected) this.step = follower?.target;
    else if (card && follower?.target !== this.step) this.dismissal.dismiss(card);
    const wasHidden = this.screen.hidden;
    this.screen.hidden = this.dismissal.hides(card) || !shown;
    if (wasHidden) this.fit();

    const drawing = JSON.stringify([shown, floor?.questions && floor.shown, welcome?.joinUrl]);
    if (drawing === this.drawn) return;
    this.drawn = drawing;
    this.screen.textContent = '';
    if (!shown) return;

    const url = welcome?.joinUrl;
    const isPoll = 'phase' in shown;
    const inCorner = url && isPoll && asksAboutSlide(shown);
    this.screen.classList.toggle('corner', Boolean(inCorner));
    if (inCorner) return this.screen.append(joinCard(url, shown.question, 'join small'));

    const parts = isPoll ? pollContent(shown) : questionContent(shown.text);
    this.content = this.screen.appendChild(make('div', { className: 'content' }, ...parts));
    if (url && isPoll && shown.phase === 'open') {
      this.screen.append(joinCard(url, 'Scan to answer', 'join'));
    } else if (url && !isPoll && floor?.questions) {
      this.screen.append(joinCard(url, 'Scan to ask', 'join small'));
    }
    this.fit();
  }

  remove(): void {
    this.screen.hidden = true;
  }

  /** Names what the room has on the stage. New votes leave the name as it is. */
  private get card(): string | undefined {
    const { poll, floor } = this.heard;
    if (floor?.shown) return `question ${floor.shown.text}`;
    return poll?.onStage ? `poll ${poll.id} ${poll.phase}` : undefined;
  }

  /** Esc uncovers the slide, also for a speaker whose phone has died. */
  private onKey(event: KeyboardEvent): void {
    if (event.key !== 'Escape' || this.screen.hidden || !this.card) return;
    event.stopImmediatePropagation();
    this.dismissal.dismiss(this.card);
  }

  /** Sets the largest font size at which the content fits on the screen. */
  private fit(): void {
    const { content, screen } = this;
    if (!content || screen.hidden) return;
    const unit = Math.min(innerHeight, (innerWidth * 2) / 3);
    for (let size = TYPE_SIZE.largest; size > TYPE_SIZE.smallest; size *= TYPE_SIZE.shrink) {
      content.style.fontSize = `${size * unit}px`;
      if (content.offsetHeight <= CONTENT_HEIGHT * innerHeight) return;
    }
  }
}
