import { useRedrawEvery } from '../../browser/store.js';
import type { Audience } from '../../protocol/messages.js';
import { openDialog } from '../controls/dialog.js';
import { Icon } from '../controls/icon.js';
import { counted, timeOfDay } from '../format.js';
import { useRoom } from '../session.js';
import { TimerButton } from './timer.js';

const CONNECTION = { connecting: 'Connecting…', connected: 'Connected', lost: 'Reconnecting…' };

function audienceText({ viewers, inSync, unknown }: Audience): string {
  if (viewers === 0) return 'No viewers';
  if (unknown === viewers) return counted(viewers, 'viewer');
  const others = unknown ? `, ${unknown} more watching` : '';
  return `${inSync} of ${viewers - unknown} in sync${others}`;
}

export function StatusBar() {
  const { connection, audience } = useRoom();
  return (
    <div class="bar">
      <div class="status">
        <span id="connection" role="status">
          {CONNECTION[connection]}
        </span>
        <span id="audience">
          {connection === 'connected' && audience && audienceText(audience)}
        </span>
      </div>
      <TimeOfDay />
      <TimerButton />
      <button
        id="open-slides"
        class="icon"
        aria-label="Slides"
        aria-haspopup="dialog"
        onClick={() => openDialog('slides')}
      >
        <Icon name="list" />
      </button>
      <button
        id="open-menu"
        class="icon"
        aria-label="Menu"
        aria-haspopup="dialog"
        onClick={() => openDialog('menu')}
      >
        <Icon name="menu" />
      </button>
    </div>
  );
}

/** Only the presenter view shows it: a phone has its own clock, and a full-screen window hides the laptop's. */
function TimeOfDay() {
  useRedrawEvery(1_000);
  return <time class="time-of-day">{timeOfDay(Date.now())}</time>;
}
