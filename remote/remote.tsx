/** The speaker's page. Its screens read the room from session.ts, and send commands through it. */
import { render } from 'preact';
import { useStore } from '../browser/store.js';
import { guardTaps } from '../browser/tap-guard.js';
import { keepTapsAfterDrags } from '../browser/taps.js';
import { DEFAULT_ROOM } from '../protocol/messages.js';
import { endLostTouches } from './input/lost-touches.js';
import { listenForPagingKeys } from './input/paging-keys.js';
import { rejectPalms } from './input/palm.js';
import { keepScreenAwake } from './keep-awake/wake-lock.js';
import { pairAndConnect, pairingNotice } from './pairing.js';
import { listenForPenKeys } from './pen/keys.js';
import { listenForPointing } from './pointing/pointing.js';
import { keepFocusOutOfFrames } from './preview/deck-frame.js';
import { ContinueQuestion } from './runs/start-and-end.js';
import { Confirmation } from './screens/confirmation.js';
import { DeckAddress } from './screens/deck-address.js';
import { DeckList } from './screens/deck-list.js';
import { InvitationCard } from './screens/invitation.js';
import { Menu } from './screens/menu.js';
import { PairingScreen } from './screens/pairing.js';
import { PollsAndQuestions } from './screens/polls-and-questions.js';
import { Runs } from './screens/runs.js';
import { SlideList } from './screens/slide-list.js';
import { TalkScreen } from './screens/talk.js';
import { api } from './session.js';

function Remote() {
  const notice = useStore(pairingNotice);
  return (
    <>
      <PairingScreen notice={notice} />
      <TalkScreen hidden={notice !== null} />
      <SlideList />
      <Menu />
      <PollsAndQuestions />
      <InvitationCard />
      <DeckList />
      <DeckAddress />
      <Runs />
      <ContinueQuestion />
      <Confirmation />
    </>
  );
}

if (api.room !== DEFAULT_ROOM) document.title = `${api.room} · ${document.title}`;
rejectPalms();
guardTaps();
endLostTouches();
keepTapsAfterDrags(document.body, '#app button, #app [type=radio]');
keepFocusOutOfFrames();
listenForPagingKeys();
listenForPenKeys();
listenForPointing();
pairAndConnect();
render(<Remote />, document.body.appendChild(document.createElement('div')));
keepScreenAwake();
