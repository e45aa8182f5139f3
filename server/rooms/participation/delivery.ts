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
 * Sends each of a room's connections what it may know of polls and questions. All viewers are only
 * told when a presenter does something. Votes go to the remotes, and to viewers who have the list
 * of questions open, at a limited rate.
 */
export class Delivery {
  private readonly presenters = new Set<Participant>();
  private readonly viewers = new Set<Participant>();
  private readonly watchers = new Set<Participant>();
  /** Each browser's connections to this server, by its voter's hash. */
  private readonly tabs = new Map<string, Participant[]>();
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
  /** It is also called each second, since the slide and the age of a pace vote change by themselves. */
  readonly updateModeration = inRounds(
    async () => this.presenters.forEach((presenter) => this.sendModeration(presenter)),
    REST_MS.moderation,
  );

  /** `responses` gives undefined until the journal has been read. */
  constructor(
    private readonly responses: () => Responses | undefined,
    private readonly slide: () => number,
    private readonly extraTabs: () => number,
  ) {}

  get isEmpty(): boolean {
    return this.presenters.size + this.viewers.size === 0;
  }

  /** The voter of each viewer's connection, so that one with two tabs is listed twice. */
  get voters(): string[] {
    return [...this.viewers].flatMap(({ voter }) => voter ?? []);
  }

  add(participant: Participant): void {
    const { voter } = participant;
    if (voter) this.tabs.set(voter, [...(this.tabs.get(voter) ?? []), participant]);
    (participant.role === 'viewer' ? this.viewers : this.presenters).add(participant);
    this.greet(participant);
  }

  delete(participant: Participant): void {
    for (const group of [this.presenters, this.viewers, this.watchers]) group.delete(participant);
    const { voter = '' } = participant;
    const others = this.tabs.get(voter)?.filter((tab) => tab !== participant) ?? [];
    if (others.length > 0) this.tabs.set(voter, others);
    else this.tabs.delete(voter);
  }

  /** Tells each of a browser's tabs which answer counts, so that they agree. */
  sendOwnAnswer(voter: string, tabs = this.tabs.get(voter) ?? []): void {
    const responses = this.responses();
    const own = responses && tabs.length > 0 && ownAnswer(responses, voter);
    if (own) tabs.forEach((tab) => tab.tell(message('own-answer', own)));
  }

  watchQuestions(participant: Participant, on: boolean): void {
    this.watchers[on ? 'add' : 'delete'](participant);
    this.sendQuestions(participant);
  }

  /**
   * Sends the list now. Someone who has just asked or upvoted shouldn't wait for the next round.
   */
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
    if (participant.voter) this.sendOwnAnswer(participant.voter, [participant]);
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
    const view = moderationView(responses, this.slide(), Date.now());
    participant.tell(message('moderation', { ...view, extraTabs: this.extraTabs() }));
  }
}
