import { button, make, setText, withAria } from '../../browser/participation/dom.js';
import { FloorPanel } from '../../browser/participation/floor-panel.js';
import type { Heard } from '../../browser/participation/heard.js';
import { PANEL_CSS } from '../../browser/participation/panel-styles.js';
import { PollPanel } from '../../browser/participation/poll-panel.js';
import type { ParticipationHost } from './host.js';
import { shield } from './shield.js';

const CSS = `${PANEL_CSS}
.dock{position:absolute;z-index:2;top:0;left:0;box-sizing:border-box;padding:10px;transform-origin:0 0;
display:flex;flex-direction:column;justify-content:flex-end;align-items:flex-start;gap:8px}
.dock .sheet{position:relative;display:flex;width:min(100%,420px);min-height:0;border-radius:18px;
background:#10151c;box-shadow:0 0 0 1px #fff3,0 8px 32px #0008;pointer-events:auto;touch-action:none}
.dock .scroller{flex:1;min-width:0;padding:16px;overflow:hidden auto;overscroll-behavior:contain;outline:0}
.dock .fits,.dock .fits button{touch-action:none}
.dock h2,.dock section>.status:nth-child(2){padding-right:28px}
.dock .close{position:absolute;top:4px;right:4px;padding:0;border:0;background:#10151c;font-size:24px;font-weight:400}
.dock .openers{display:flex;gap:8px}
.dock .openers button{border-radius:22px;padding:8px 18px;pointer-events:auto;touch-action:none}`;

type Showing = 'poll' | 'floor' | null;

/** The sheet over a viewer's deck, and the buttons that bring it back. */
export class ViewerSheet {
  private readonly poll: PollPanel;
  private readonly floor: FloorPanel;
  private readonly scroller = make('div', { className: 'scroller', tabIndex: 0 });
  private readonly sheet = make(
    'div',
    { className: 'sheet' },
    this.scroller,
    withAria(
      button('×', () => this.open(null), 'close'),
      { label: 'Close' },
    ),
  );
  private readonly openers = {
    poll: button('', () => this.open('poll')),
    floor: button('', () => this.open('floor')),
  };
  private readonly dock = withAria(
    make(
      'aside',
      { className: 'dock panels' },
      this.sheet,
      make('div', { className: 'openers' }, this.openers.poll, this.openers.floor),
    ),
    { label: 'Answer and ask' },
  );
  private showing: Showing = null;
  /** The news for which the sheet has already opened, so that it opens only once for each. */
  private announced: (string | undefined)[] = [];
  private wasOnStage = false;

  constructor(
    { link, api, layer }: ParticipationHost,
    private readonly heard: Heard,
  ) {
    const update = () => this.update();
    this.poll = new PollPanel(link, api.room, heard, update);
    this.floor = new FloorPanel(link, api.room, update);
    this.scroller.append(this.poll.element, this.floor.element);
    layer.add(this.dock, CSS);
    shield(this.dock, this.scroller, () => this.open(null));
    const place = () => this.place();
    for (const type of ['resize', 'scroll']) visualViewport?.addEventListener(type, place);
    document.addEventListener('visibilitychange', update);
  }

  update(): void {
    const { poll, floor } = this.heard;
    this.poll.update();
    this.followNews();
    this.floor.update(floor ?? null, this.showing === 'floor' && !document.hidden);
    const offered = { poll: !this.poll.element.hidden, floor: !this.floor.element.hidden };
    if (this.showing && !offered[this.showing]) this.showing = null;
    for (const name of ['poll', 'floor'] as const) {
      this[name].element.hidden = this.showing !== name;
      this.openers[name].hidden = !offered[name] || this.showing === name;
    }
    this.sheet.hidden = !this.showing;
    this.dock.hidden = !offered.poll && !offered.floor;
    setText(this.openers.poll, poll?.phase === 'revealed' ? 'Results' : 'Poll');
    this.openers.poll.className = poll?.phase === 'open' && !this.poll.isAnswered ? 'primary' : '';
    setText(this.openers.floor, floor?.questions === false ? 'React' : 'Ask a question');
    this.place();
  }

  /**
   * Opens the sheet for a new poll, its results or a failure, and closes it when the talk moves on.
   */
  private followNews(): void {
    const { poll } = this.heard;
    const isShown = poll && (poll.onStage || (poll.phase === 'open' && !this.poll.isAnswered));
    const pollNews = poll ? `${poll.id} ${poll.round} ${poll.phase === 'revealed'}` : undefined;
    const news = [pollNews, this.poll.trouble, this.floor.trouble];
    const [isNewPoll, pollFailed, askFailed] = news.map(
      (it, at) => it && it !== this.announced[at],
    );
    this.announced = news;

    const isTyping = this.showing === 'floor' && this.scroller.querySelector('textarea:focus');
    if (((isNewPoll && isShown) || pollFailed) && !isTyping) this.showing = 'poll';
    else if (askFailed) this.showing = 'floor';
    else if (this.showing === 'poll' && this.wasOnStage && poll && !isShown) this.showing = null;
    this.wasOnStage = poll?.onStage ?? false;
  }

  private open(showing: Showing): void {
    const left = this.showing;
    if (left) this[left].trouble = undefined;
    this.showing = showing;
    this.update();
    // Closing leaves the focus to the deck, so that its keys work again.
    if (showing) this.scroller.focus({ preventScroll: true });
  }

  /** Keeps the sheet at its own size and above the keyboard, even when the phone scales the deck. */
  private place(): void {
    if (this.dock.hidden) return;
    const { offsetLeft = 0, offsetTop = 0, scale = 1 } = visualViewport ?? {};
    const { width = innerWidth, height = innerHeight } = visualViewport ?? {};
    Object.assign(this.dock.style, {
      width: `${width * scale}px`,
      height: `${height * scale}px`,
      transform: `translate(${offsetLeft}px,${offsetTop}px) scale(${1 / scale})`,
    });
    const { scroller } = this;
    scroller.classList.toggle('fits', scroller.scrollHeight <= scroller.clientHeight);
  }
}
