import {
  lessPublic,
  PARTICIPATION_LIMITS,
  type Floor,
  type ViewedQuestion,
  type Visibility,
} from '../../protocol/participation.js';
import type { Link } from '../link.js';
import { button, make, setText, statusLine, textForm, withAria } from './dom.js';
import { FeedbackPanel } from './feedback-panel.js';
import { hasArrived, Outbox, sendOnce } from './sending.js';
import { SteadyList, type Row } from './steady-list.js';

const WHO_SEES: Record<Visibility, string> = {
  public: 'Everyone sees it, without your name.',
  approved: 'The speaker sees it first, without your name, and may show it to everyone.',
  private: 'Only the speaker sees it, without your name, unless they choose to show it.',
};

/** Where a viewer asks, upvotes, and says how the talk is going. */
export class FloorPanel {
  /** Why the last question wasn't taken. It stays on show after the floor has closed. */
  trouble: string | undefined;
  private readonly field = withAria(
    make('textarea', {
      dir: 'auto',
      rows: 2,
      placeholder: 'Your question',
      maxLength: PARTICIPATION_LIMITS.questionLength,
    }),
    { label: 'Your question' },
  );
  private readonly asking = make(
    'div',
    {},
    make('h2', {}, 'Ask the speaker'),
    textForm(this.field, 'Ask', () => this.ask()),
  );
  private readonly status = statusLine();
  private readonly list = new SteadyList<ViewedQuestion>(
    withAria(make('ul', { className: 'questions' }), { label: 'Questions' }),
    ({ id }) => id,
    (question) => this.rowFor(question),
  );
  private readonly sorter = button('Sort by votes', () => this.sort(), 'quiet');
  private readonly feedback: FeedbackPanel;
  private readonly outbox: Outbox<'ask'>;
  readonly element: HTMLElement;
  private floor: Floor | null = null;
  private questions: ViewedQuestion[] = [];
  /**
   * Who will see the question that is being typed. It never becomes more public while there is text
   * in the field.
   */
  private promised: Visibility | undefined;
  private news: string | undefined;
  private isWatching = false;

  constructor(
    private readonly link: Link,
    room: string,
    private readonly changed: () => void,
  ) {
    this.feedback = new FeedbackPanel(link);
    const parts = [this.asking, this.status, this.feedback.element, this.list.element, this.sorter];
    this.element = withAria(make('section', {}, ...parts), { label: 'Questions and feedback' });
    this.outbox = new Outbox(
      link,
      room,
      'ask',
      ({ text }, problem) => {
        if (hasArrived(problem)) this.news = problem?.message ?? 'Your question is sent.';
        else this.trouble = `Your question wasn’t sent. ${problem?.message}`;
        if (hasArrived(problem) && this.field.value.trim() === text) this.field.value = '';
      },
      changed,
    );
    this.field.value = this.outbox.pending?.text ?? '';
    this.promised = this.outbox.pending?.visibility;
    this.field.oninput = () => {
      this.news = this.trouble = undefined;
      changed();
    };
    link.socket
      .on('welcome', () => this.isWatching && link.socket.emit('watch-questions', true))
      .on('questions', (questions) => {
        this.questions = questions;
        changed();
      });
  }

  /** The list changes with every upvote, so the server sends it only while the panel `isSeen`. */
  update(floor: Floor | null, isSeen: boolean): void {
    this.floor = floor;
    const isOpen = floor?.questions ?? false;
    this.element.hidden = !floor && !this.trouble && !this.outbox.pending;
    this.asking.hidden = !isOpen;
    this.feedback.element.hidden = !floor;
    if (floor) this.feedback.update(floor);
    if (floor && isOpen) {
      const earlier = this.field.value.trim() ? this.promised : undefined;
      this.promised = lessPublic(floor.visibility, earlier ?? floor.visibility);
    }
    const usual = isOpen && this.promised ? (this.news ?? WHO_SEES[this.promised]) : '';
    setText(this.status, this.outbox.status ?? this.trouble ?? usual);
    this.status.classList.toggle('trouble', Boolean(this.outbox.isHeldUp || this.trouble));

    const watches = isOpen && isSeen;
    if (watches !== this.isWatching && this.link.socket.connected) {
      this.link.socket.emit('watch-questions', watches);
    }
    this.isWatching = watches;
    this.list.show(watches ? this.questions : []);
    this.sorter.hidden = this.list.isInOrder;
  }

  private ask(): void {
    const text = this.field.value.trim();
    // One at a time, or a second would take the place of one that is still waiting.
    if (!text || this.outbox.pending) return;
    this.news = this.trouble = undefined;
    this.outbox.send({ text, visibility: this.promised });
  }

  private sort(): void {
    this.list.sort();
    this.changed();
  }

  private rowFor({ id, text }: ViewedQuestion): Row<ViewedQuestion> {
    const note = make('small');
    const vote = button('', () => {}, 'vote');
    return {
      element: make('li', {}, make('div', {}, make('p', { dir: 'auto' }, text), note), vote),
      update: ({ votes, upvoted, own, answered, public: isPublic }) => {
        const isModerated = this.floor?.visibility === 'approved';
        const unseen = isModerated ? 'Waiting for the speaker' : 'Only the speaker sees it';
        const state = answered ? 'Answered' : !isPublic && unseen;
        setText(note, [own && 'Yours', state].filter(Boolean).join(' · '));
        setText(vote, `▲ ${votes}`);
        withAria(vote, { pressed: upvoted, label: `Upvote, ${votes} so far` });
        vote.hidden = !isPublic || answered;
        vote.onclick = () => void this.upvote(id, !upvoted);
      },
    };
  }

  private async upvote(question: string, on: boolean): Promise<void> {
    const problem = await sendOnce(this.link, 'upvote', { question, on });
    this.news = hasArrived(problem) ? undefined : `Your upvote wasn’t sent. ${problem?.message}`;
    this.changed();
  }
}
