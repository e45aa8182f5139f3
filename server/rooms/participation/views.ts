/** What each role is told of a room's responses. Nothing here names a voter. */
import type {
  Answer,
  Floor,
  Moderation,
  Poll,
  PollResult,
  Results,
  ViewedQuestion,
} from '../../../protocol/participation.js';
import type { AskedQuestion } from './questions.js';
import type { Responses } from './responses.js';

/** The remote gets more words than the stage, so that striking one never brings up an unread one. */
const MOST_WORDS = { audience: 50, remote: 100 };
const MOST_QUESTIONS = { audience: 30, remote: 40 };

export function pollView({ polls, staged }: Responses, to: 'audience' | 'remote'): Poll | null {
  const { current, phase } = polls;
  if (!current) return null;
  const { id, kind, question, options } = current.facts;
  const poll = { id, round: current.round, kind, question, phase };
  const onStage = staged?.question === null;
  if (to === 'audience' && phase !== 'revealed') {
    return { ...poll, options, onStage, counts: null, answered: null, correct: null, mean: null };
  }
  const result = current.result(MOST_WORDS[to]);
  const { counts, answered, correct, mean } = result;
  return { ...poll, options: result.options, onStage, counts, answered, correct, mean };
}

export function floorView(responses: Responses, to: 'viewer' | 'presenter'): Floor | null {
  const { questions, feedback, staged } = responses;
  const question = to === 'presenter' ? questions.all.get(staged?.question ?? '') : undefined;
  if (!questions.open && !feedback.takesReactions && !question) return null;
  return {
    questions: questions.open,
    visibility: questions.visibility,
    reactions: feedback.takesReactions,
    shown: question ? { id: question.id, text: question.text } : null,
  };
}

export function ownAnswer({ polls: { current } }: Responses, voter: string): Answer | undefined {
  const choice = current?.answers.get(voter);
  if (!current || choice === undefined) return undefined;
  const given = typeof choice === 'string' ? { text: choice } : { choices: choice };
  return { poll: current.facts.id, round: current.round, ...given };
}

const questionView = ({ id, text, upvoters, approved, answered }: AskedQuestion) => ({
  id,
  text,
  votes: upvoters.size,
  approved,
  answered,
});

/** Unanswered ones first, by votes, then oldest first. */
const ranked = ({ questions }: Responses) =>
  [...questions.all.values()].sort(
    (a, b) => Number(a.answered) - Number(b.answered) || b.upvoters.size - a.upvoters.size,
  );

/** Picks the top questions and also the newest, which must be seen before they can get votes. */
function shortlist(questions: AskedQuestion[], most: number): Set<AskedQuestion> {
  const newest = questions
    .slice(most)
    .filter(({ answered }) => !answered)
    .sort((a, b) => b.askedAt - a.askedAt);
  return new Set([...questions.slice(0, most), ...newest.slice(0, most / 2)]);
}

/** Ranks once, and returns what makes each voter's list. */
export function questionViews(responses: Responses): (voter: string) => ViewedQuestion[] {
  const all = responses.questions.open ? ranked(responses) : [];
  const visible = all.filter((question) => responses.questions.isPublic(question));
  const listed = shortlist(visible, MOST_QUESTIONS.audience);
  return (voter) =>
    all
      .filter((question) => question.voter === voter || listed.has(question))
      .map((question) => ({
        ...questionView(question),
        public: responses.questions.isPublic(question),
        own: question.voter === voter,
        upvoted: question.upvoters.has(voter),
      }));
}

export function moderationView(
  responses: Responses,
  slide: number,
  now: number,
): Omit<Moderation, 'extraTabs'> {
  const { polls, questions } = responses;
  const unanswered = ranked(responses).filter(({ answered }) => !answered);
  const listed = shortlist(unanswered, MOST_QUESTIONS.remote);
  const sums = responses.feedback.reactionSums().filter((sum) => sum.slide === slide);
  return {
    questions: unanswered
      .filter((question) => listed.has(question) || question.id === responses.staged?.question)
      .map((question) => ({ ...questionView(question), public: questions.isPublic(question) })),
    unanswered: unanswered.length,
    dismissible: questions.unnoticed().length,
    revealed: [...polls.all.values()]
      .filter(({ revealed, facts }) => revealed && facts.slide === slide)
      .map(({ facts }) => facts.question),
    pace: responses.feedback.paceCounts(now),
    reactions: Object.fromEntries(sums.map(({ reaction, count }) => [reaction, count])),
  };
}

/** The polls whose results the audience has seen, with no more words than it saw. */
export function revealedPolls({ polls }: Responses): PollResult[] {
  const revealed = [...polls.all.values()].filter((tally) => tally.revealed);
  return revealed.map((tally) => tally.result(MOST_WORDS.audience));
}

export function resultsView({ polls, questions, feedback }: Responses): Omit<Results, 'slides'> {
  return {
    polls: Array.from(polls.all.values(), (tally) => tally.result()),
    questions: Array.from(questions.all.values(), (question) => {
      const { slide, slideTitle, askedAt } = question;
      return { ...questionView(question), slide, slideTitle, askedAt };
    }),
    reactions: feedback.reactionSums(),
  };
}
