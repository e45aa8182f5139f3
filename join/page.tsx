/** The audience's page: the slide, its text, and whatever the speaker asks of the hall. */
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { StepShowing } from '../browser/pictures/step-picture.js';
import { useStore } from '../browser/store.js';
import type { StepContent } from '../protocol/pictures.js';
import { ClosingCard } from './closing-card.js';
import { DeckOffer } from './deck-offer.js';
import { isTyping, offered, Panel } from './panels.js';
import { position, type Position } from './position.js';
import { Screen } from './screen.js';
import { room } from './session.js';
import { SlideText } from './slide-text.js';
import { useStepReport } from './step-report.js';
import { Toolbar } from './toolbar.js';

export function Page() {
  const { state } = useStore(room);
  const at = useStore(position);
  const { isPollInFront } = useStore(offered);
  const [showing, setShowing] = useState<StepShowing>();
  const isCurrent = at && showing?.step === at.step && showing.folder.endsWith(at.index.folder);
  const { content, hasPicture = false } = isCurrent ? showing : {};
  const isOnScreen = at && !at.isOutdated && (hasPicture || content);
  useStepReport(isOnScreen && state ? (at.isLive ? state.step : at.step) : null);

  const layout = [at && 'has-slide', isPollInFront && 'has-poll'].filter(Boolean).join(' ');
  return (
    <main class={layout}>
      <h1 class="unseen">Follow the talk</h1>
      {at && state && (
        <div class="screen">
          <Screen position={at} onShow={setShowing} {...{ state, content, hasPicture }} />
        </div>
      )}
      <div id="panels" class="reading">
        <ClosingCard />
        <Panel name="poll" class={isPollInFront ? '' : 'earlier'} />
        {at ? <Reading at={at} content={content} isCovered={state?.blackout} /> : <DeckOffer />}
        <Panel name="floor" />
      </div>
      <Toolbar />
    </main>
  );
}

interface ReadingProps {
  at: Position;
  content: StepContent | undefined;
  isCovered: boolean | undefined;
}

function Reading({ at, content, isCovered }: ReadingProps) {
  const article = useRef<HTMLElement>(null);
  // Between two builds of a slide, the earlier build's text stays until the next one's has arrived.
  const last = useRef(content);
  if (content || last.current?.slide !== at.slide) last.current = content;
  const text = isCovered ? undefined : last.current;
  // A slide of another length would move the field in which a question is being typed.
  const heldHeight = isTyping() ? article.current?.offsetHeight : undefined;

  useLayoutEffect(() => {
    const questions = document.querySelector('#floor-panel > :not([hidden])');
    const isAtQuestions = questions && questions.getBoundingClientRect().top < innerHeight * 0.6;
    if (!isAtQuestions && !isTyping()) scrollTo(0, 0);
  }, [at.slide]);

  const announcement = text && [`Slide ${at.slide}`, text.title].filter(Boolean).join(': ');
  return (
    <>
      <p id="announcement" class="unseen" role="status">
        {isCovered ? 'Look at the speaker' : announcement}
      </p>
      <article
        id="slide-text"
        ref={article}
        class="text"
        lang={text?.language}
        style={heldHeight ? { height: `${heldHeight}px`, overflow: 'hidden' } : undefined}
      >
        {text && <SlideText key={at.slide} content={text} />}
        {text?.isInteractive && (
          <p class="aside" lang="en">
            This slide has a video or something to try. Choose <b>Full deck</b> for that.
          </p>
        )}
        {isCovered && <p class="aside">The slides will be back in a moment.</p>}
      </article>
    </>
  );
}
