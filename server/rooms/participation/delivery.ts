import { setImmediate as yieldTurn } from 'node:timers/promises';
import { message, type Message, type Participant } from './participant.js';
import type { Responses } from './responses.js';
import { inRounds } from './rounds.js';
import { floorView, moderationView, ownAnswer, pollView, questionViews } from './views.js';

const REST_MS = { counts: 250, moderation: 500, questions: 1_500 };
const SLICE = 25;

const isRemote = ({ role }: Participant) => role === 'remote' || role === 'owner';

async function eachInSlices(all: Set<Participant>, visit: (one: Participant) => void) {
  let visited = 0;
  for (const participant of all) {
    visit(participant);
    if (++visited % SLICE === 0) await yieldTurn();
  }
}

/**
 * Tells one room's connections what they may know. The hall hears only of what a presenter does;
 * votes reach remotes, and those who have the questions open, in rounds.
 */
export class Delivery {
  private readonly presenters = new Set<Participant>();
  private readonly viewers = new Set<Participant>();
  private readonly watchers = new Set<Participant>();
  private forHall: { poll: Message; floor: Message } | undefined;
  private questionsFor: ReturnType<typeof questionViews> | undefined;

  private readonly updateHall = inRounds(async () => {
    await yieldTurn();
    await eachInSlices(this.viewers, (viewer) => this.greet(viewer));
  }, 0);
  private readonly updateWatchers = inRounds(
    () => eachInSlices(this.watchers, (watcher) => this.sendQuestions(watcher)),
    REST_MS.questions,
  );
  private readonly updateCounts = inRounds(
    async () => this.presenters.forEach((presenter) => this.sendPoll(presenter)),
    REST_MS.counts,
  );
  /** Also for what changes with no entry: the slide, and the age of a vote on the pace. */
  readonly updateModeration = inRounds(
    async () => this.presenters.forEach((presenter) => this.sendModeration(presenter)),
    REST_MS.moderation,
  );

  /** `responses` gives undefined while they aren't known. */
  constructor(
    private readonly responses: () => Responses | undefined,
    private readonly slide: () => number,
  ) {}

  get isEmpty(): boolean {
    return this.presenters.size + this.viewers.size === 0;
  }

  add(participant: Participant): void {
    (participant.role === 'viewer' ? this.viewers : this.presenters).add(participant);
    this.greet(participant);
  }

  delete(participant: Participant): void {
    for (const group of [this.presenters, this.viewers, this.watchers]) group.delete(participant);
  }

  watchQuestions(participant: Participant, on: boolean): void {
    this.watchers[on ? 'add' : 'delete'](participant);
    this.sendQuestions(participant);
  }

  /** At once, to one who has just asked or upvoted. */
  sendQuestions(participant: Participant): void {
    const responses = this.responses();
    if (!responses || !this.watchers.has(participant)) return;
    this.questionsFor ??= questionViews(responses);
    participant.tell(message('questions', this.questionsFor(participant.voter ?? '')));
  }

  update(byVotersOnly: boolean): void {
    this.questionsFor = undefined;
    if (byVotersOnly) {
      this.updateCounts();
      this.updateModeration();
    } else {
      this.forHall = undefined;
      this.presenters.forEach((presenter) => this.greet(presenter));
      this.updateHall();
    }
    if (this.responses()?.questions.open) this.updateWatchers();
  }

  private greet(participant: Participant): void {
    const responses = this.responses();
    if (!responses) return;
    this.sendPoll(participant);
    const voter = responses.polls.current && participant.voter;
    const own = voter && ownAnswer(responses, voter);
    if (own) participant.tell(message('own-answer', own));
    if (participant.role === 'viewer') return participant.tell(this.hallMessages(responses).floor);
    participant.tell(message('floor', floorView(responses, 'presenter')));
    this.sendModeration(participant);
  }

  private hallMessages(responses: Responses) {
    return (this.forHall ??= {
      poll: message('poll', pollView(responses, 'audience')),
      floor: message('floor', floorView(responses, 'viewer')),
    });
  }

  private sendPoll(participant: Participant): void {
    const responses = this.responses();
    if (!responses) return;
    if (isRemote(participant)) participant.tell(message('poll', pollView(responses, 'remote')));
    else participant.tell(this.hallMessages(responses).poll);
  }

  private sendModeration(participant: Participant): void {
    const responses = this.responses();
    if (!responses || !isRemote(participant)) return;
    participant.tell(message('moderation', moderationView(responses, this.slide(), Date.now())));
  }
}
