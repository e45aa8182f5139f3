import { boardButtonLabel } from '../../browser/ink/overlay.js';
import { NO_INK, RoomInk, type InkView } from '../../browser/ink/room-ink.js';
import { make } from '../../browser/participation/dom.js';
import type { SessionView } from '../role.js';
import { keepFromEngine } from './dom.js';
import type { MissedInk } from './marks.js';

const BUTTON_CSS = `
.boards{position:absolute;left:50%;bottom:12px;transform:translateX(-50%);min-height:44px;
padding:0 18px;border:1px solid #fff8;border-radius:22px;background:#1b232e;color:inherit;font:inherit;
pointer-events:auto;cursor:pointer}`;

/** Returns a function that gives the ink for the step that this deck shows. */
export function inkOfDeck(session: SessionView, missed: MissedInk[], changed: () => void) {
  const ink = new RoomInk(session.link, session.api, changed);
  const button = make('button', { className: 'boards', hidden: true });
  button.onclick = () => ink.turnBoard();
  keepFromEngine(button);
  session.layer.add(button, BUTTON_CSS);
  for (const event of missed) {
    if (Array.isArray(event)) ink.takeWriting(event);
    else ink.takeInk(event);
  }

  function currentView(): InkView {
    const { state, role, follower, link } = session;
    // The room may be on a version of the deck that this page has yet to load.
    if (!state || state !== link.state || state.blackout || role.hidesBoard) return NO_INK;
    if (role.following) return ink.viewAt(null);
    const step = follower?.shown;
    return step ? ink.viewAt(step) : NO_INK;
  }

  return (): InkView => {
    const view = currentView();
    const label = boardButtonLabel(view);
    button.hidden = view.boards === 0 || session.role.name === 'stage';
    if (button.textContent !== label) button.textContent = label;
    return view;
  };
}
