/** The poll and the questions. They are the panels that also open over the full deck. */
import { useLayoutEffect, useRef } from 'preact/hooks';
import { make } from '../browser/participation/dom.js';
import { FloorPanel } from '../browser/participation/floor-panel.js';
import { keepHeard } from '../browser/participation/heard.js';
import { PANEL_CSS } from '../browser/participation/panel-styles.js';
import { PollPanel } from '../browser/participation/poll-panel.js';
import { Store } from '../browser/store.js';
import { api, link } from './session.js';

/** Whether each panel has something to show, and whether the poll is what the hall is busy with. */
export const offered = new Store({ poll: false, floor: false, isPollInFront: false });

const heard = keepHeard(link, update);
const panels = {
  poll: new PollPanel(link, api.room, heard, update),
  floor: new FloorPanel(link, api.room, update),
};
let announcedPoll: string | undefined;

export const isTyping = () => Boolean(document.activeElement?.matches('textarea, input'));

function update(): void {
  const { poll, floor = null } = heard;
  panels.poll.update();
  panels.floor.update(floor, !document.hidden);
  const isUnanswered = poll?.phase === 'open' && !panels.poll.isAnswered;
  offered.set({
    poll: !panels.poll.element.hidden,
    floor: !panels.floor.element.hidden,
    isPollInFront: Boolean(poll?.onStage || isUnanswered || panels.poll.trouble),
  });
  // Somebody who is reading further down would miss a new poll, or its results.
  const news = poll ? `${poll.id} ${poll.round} ${poll.phase === 'revealed'}` : undefined;
  if (news && news !== announcedPoll && !isTyping()) scrollTo(0, 0);
  announcedPoll = news;
}

document.head.append(make('style', {}, PANEL_CSS));
document.addEventListener('visibilitychange', update);
update();

export function Panel({ name, class: className = '' }: { name: 'poll' | 'floor'; class?: string }) {
  const host = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => host.current?.append(panels[name].element), []);
  return <div id={`${name}-panel`} ref={host} class={`panels ${className}`} />;
}
