import { useStore } from '../../browser/store.js';
import type { Browsing } from '../../protocol/messages.js';
import { Choices } from '../controls/choices.js';
import { closeAllDialogs, Sheet } from '../controls/dialog.js';
import { awakeStatus } from '../keep-awake/wake-lock.js';
import { Devices } from '../parts/devices.js';
import { TimerSettings } from '../parts/timer.js';
import { TalkActions } from '../runs/start-and-end.js';
import { send, useRoom, type Room } from '../session.js';
import { Setting } from '../setting.js';
import { askFirst } from './confirmation.js';
import { askForDeckAddress } from './deck-address.js';
import { ChangeDeck } from './deck-list.js';

const DECK_ACTIONS = {
  reset: { label: 'First slide', question: 'Take everyone to the first slide?' },
  refresh: { label: 'Refresh', question: 'Reload the deck on every screen?' },
  cornify: { label: 'Cornify', question: 'Put a unicorn on every screen?' },
};
const BROWSING_LABELS: Record<Browsing, string> = {
  free: 'Browse freely',
  shown: 'Only what has been shown',
  locked: 'Locked to the current slide',
};
const browsing = new Setting<Browsing>((mode) => ({ type: 'browsing', mode }));

export function Menu() {
  const isDeckServed = Boolean(useRoom().welcome?.previewPath);
  return (
    <Sheet id="menu" title="Menu">
      <div class="sheet-body">
        <h3>Talk</h3>
        <TalkActions />
        <h3>Deck</h3>
        <div class="row even">
          <DeckAction type="reset" />
          <DeckAction type="refresh" />
        </div>
        <ChangeDeck />
        <button id="open-address" class="wide" hidden={isDeckServed} onClick={askForDeckAddress}>
          Deck address
        </button>
        <h3>Timer</h3>
        <TimerSettings />
        <h3>Audience</h3>
        <AudienceSettings />
        <h3>Devices</h3>
        <Devices />
        <p id="awake" class="aside">
          {useStore(awakeStatus)}
        </p>
        <h3>For fun</h3>
        <DeckAction type="cornify" />
      </div>
    </Sheet>
  );
}

function DeckAction({ type }: { type: keyof typeof DECK_ACTIONS }) {
  const { label, question } = DECK_ACTIONS[type];

  function act(): void {
    closeAllDialogs();
    void send({ type });
  }

  return (
    <button id={type} onClick={() => askFirst(question, label, act)}>
      {label}
    </button>
  );
}

/** The audience's page leads on to a hosted deck, so it needs that deck's address first. */
function audienceLink({ welcome, desk }: Room): string | undefined {
  return welcome?.previewPath || desk?.deckUrl ? welcome?.joinUrl : undefined;
}

/** How far viewers may browse, and their link as a QR code on the stage. */
function AudienceSettings() {
  const room = useRoom();
  const url = audienceLink(room);
  const isShown = Boolean(room.state?.link);
  const hasStage = room.desk?.devices.some(({ role }) => role === 'stage');

  async function toggleLink(): Promise<void> {
    if (isShown) await send({ type: 'link', url: null });
    else if (!url) askForDeckAddress();
    else if (await send({ type: 'link', url })) closeAllDialogs();
  }

  return (
    <>
      <Choices
        id="browsing"
        legend="What viewers may open by hand"
        labels={BROWSING_LABELS}
        setting={browsing}
        saved={room.state?.browsing}
      />
      <button id="toggle-link" class="wide" onClick={toggleLink}>
        {isShown ? 'Hide' : 'Show'} audience QR code on the stage
      </button>
      <p id="no-stage" class="aside" hidden={hasStage}>
        No stage is paired yet: open the stage link on the projector.
      </p>
      <p id="audience-link" class="aside address">
        {url}
      </p>
    </>
  );
}
