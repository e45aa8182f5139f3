import { PARTICIPATION_LIMITS, type Answer, type Poll } from '../../protocol/participation.js';
import type { Link } from '../link.js';
import { chartOf, hasBriefOptions } from './chart.js';
import { button, make, setText, statusLine, textForm, withAria } from './dom.js';
import type { Heard } from './heard.js';
import { hasArrived, Outbox } from './sending.js';

const HINTS = {
  one: 'Choose one.',
  several: 'Choose one or more.',
  rating: 'Choose from 1, the lowest, to 5.',
  words: 'Type a word or two.',
};

/** Where a viewer answers the poll, and then sees its results. */
export class PollPanel {
  /** What went wrong with the last answer. It stays on show after the poll has ended. */
  trouble: string | undefined;
  private readonly body = make('div');
  private readonly status = statusLine();
  readonly element = withAria(make('section', {}, this.body, this.status), { label: 'Poll' });
  private readonly outbox: Outbox<'answer'>;
  private options: HTMLButtonElement[] = [];
  private drawn = '';

  constructor(
    link: Link,
    room: string,
    private readonly heard: Heard,
    changed: () => void,
  ) {
    this.outbox = new Outbox(
      link,
      room,
      'answer',
      (answer, problem) => {
        if (hasArrived(problem)) this.trouble = problem?.message;
        else if (this.ifCurrent(answer) && this.counted) {
          this.trouble = `Your change wasn’t counted. ${problem?.message} Your earlier answer stands.`;
        } else this.trouble = `Your answer wasn’t counted. ${problem?.message}`;
      },
      changed,
    );
  }

  /** Whether the server has this viewer's answer to the current poll. */
  get isAnswered(): boolean {
    return !this.outbox.pending && Boolean(this.counted);
  }

  update(): void {
    const { poll } = this.heard;
    this.element.hidden = !poll && !this.trouble && !this.outbox.pending;
    const { counted } = this;
    // A redraw would take away the focus, and a half-typed word.
    const results = poll?.phase === 'revealed' && [poll.options, poll.counts, counted];
    const drawing = JSON.stringify([poll?.id, poll?.round, poll?.phase, results]);
    if (drawing !== this.drawn) {
      this.drawn = drawing;
      this.options = [];
      if (poll?.phase === 'open') this.trouble = undefined;
      this.body.textContent = '';
      if (poll) this.body.append(make('h2', { dir: 'auto' }, poll.question), this.draw(poll));
    }
    for (const [index, option] of this.options.entries()) {
      withAria(option, { pressed: this.choices.includes(index) });
    }
    setText(this.status, this.outbox.status ?? this.trouble ?? this.statusOf(poll, counted));
    this.status.classList.toggle('trouble', Boolean(this.outbox.isHeldUp || this.trouble));
  }

  /** The answer that the server counts, from whichever of this browser's tabs it came. */
  private get counted(): Answer | undefined {
    return this.ifCurrent(this.heard['own-answer']);
  }

  /** An answer that is still on its way is marked only while the poll could take it. */
  private get choices(): number[] {
    const pending = this.heard.poll?.phase === 'open' ? this.outbox.pending : undefined;
    return (this.ifCurrent(pending) ?? this.counted)?.choices ?? [];
  }

  private ifCurrent(answer: Answer | undefined): Answer | undefined {
    const { poll } = this.heard;
    return poll && answer?.poll === poll.id && answer.round === poll.round ? answer : undefined;
  }

  private statusOf(poll: Heard['poll'], counted: Answer | undefined): string {
    if (!poll || poll.phase === 'revealed') return '';
    const answer = counted?.text ? `“${counted.text}”` : 'Your answer';
    if (poll.phase === 'closed') return `The poll has closed.${counted ? ` ${answer} is in.` : ''}`;
    if (!counted) return HINTS[poll.kind];
    return `${answer} is in. You can still ${poll.kind === 'several' ? 'add to or ' : ''}change it.`;
  }

  private draw(poll: Poll): Node | string {
    if (poll.phase === 'revealed') return chartOf(poll, this.choices);
    if (poll.kind === 'words') return poll.phase === 'open' ? this.wordForm(poll) : '';
    this.options = poll.options.map((option, index) => {
      const choice = button(make('bdi', {}, option), () => this.choose(poll, index));
      choice.disabled = poll.phase !== 'open';
      return choice;
    });
    const layout = hasBriefOptions(poll) ? 'row' : 'column';
    return make('div', { className: `options ${layout} ${poll.kind}` }, ...this.options);
  }

  private wordForm(poll: Poll): HTMLElement {
    const field = make('input', { dir: 'auto', maxLength: PARTICIPATION_LIMITS.wordLength });
    field.autocomplete = 'off';
    return textForm(withAria(field, { label: 'Your word' }), 'Send', () => {
      if (field.value.trim()) this.send(poll, { text: field.value.trim() });
    });
  }

  private choose(poll: Poll, index: number): void {
    const others = poll.kind === 'several' ? this.choices.filter((other) => other !== index) : [];
    const removes = others.length > 0 && this.choices.includes(index);
    this.send(poll, { choices: removes ? others : [...others, index] });
  }

  private send({ id, round }: Poll, given: Pick<Answer, 'choices' | 'text'>): void {
    this.trouble = undefined;
    this.outbox.send({ poll: id, round, ...given });
  }
}
