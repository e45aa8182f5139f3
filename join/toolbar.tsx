import { useEffect, useState } from 'preact/hooks';
import { useStore } from '../browser/store.js';
import { Icon } from './icon.js';
import { BoardButton } from './marks.js';
import { backToLive, lastStepOf, moveBy, notice, position } from './position.js';
import { PreferencesMenu } from './preferences.js';
import { inRoom, room } from './session.js';

const CONNECTION = { connecting: 'Connecting…', connected: 'Connected', lost: 'Reconnecting…' };
const IDLE_AFTER_MS = 3_000;

/** Whether the reader has left the page alone for a moment. Sideways, the controls then fade. */
function useIdle(): boolean {
  const [isIdle, setIdle] = useState(false);
  useEffect(() => {
    let timer: ReturnType<typeof setTimeout>;
    function wake(): void {
      setIdle(false);
      clearTimeout(timer);
      timer = setTimeout(() => setIdle(true), IDLE_AFTER_MS);
    }
    const types = ['pointerdown', 'keydown', 'resize', 'scroll'];
    for (const type of types) addEventListener(type, wake);
    wake();
    return () => types.forEach((type) => removeEventListener(type, wake));
  }, []);
  return isIdle;
}

export function Toolbar() {
  const { connection, refusal, state } = useStore(room);
  const at = useStore(position);
  const isResting = useIdle() && connection === 'connected';
  const total = at?.index.slides?.length;
  const isAtEnd = at && state && at.step >= lastStepOf(at.index, state);
  const isHeld = state?.browsing === 'locked' || state?.blackout;

  return (
    <nav class={isResting ? 'toolbar resting' : 'toolbar'} aria-label="Slides">
      <div class="floating">
        <p id="notice" role="status">
          {useStore(notice) || null}
        </p>
        <BoardButton />
        <button id="back-to-live" class="primary" hidden={at?.isLive ?? true} onClick={backToLive}>
          Back to live
        </button>
      </div>
      <div class="bar">
        <div class="pager">
          <button
            id="previous"
            aria-label="Previous"
            hidden={!at}
            aria-disabled={isHeld || at?.step === 1}
            onClick={() => moveBy(-1)}
          >
            <Icon name="back" />
          </button>
          <div class="where">
            <p id="position" hidden={!at}>
              {at && `Slide ${at.slide}${total ? ` of ${total}` : ''}`}
            </p>
            <p id="connection" class={state?.ended ? undefined : connection} role="status">
              {state?.ended ? 'Ended' : (refusal ?? CONNECTION[connection])}
            </p>
          </div>
          <button
            id="next"
            aria-label="Next"
            hidden={!at}
            aria-disabled={isHeld || isAtEnd}
            onClick={() => moveBy(1)}
          >
            <Icon name="next" />
          </button>
        </div>
        <div class="tools">
          <PreferencesMenu />
          {at && (
            <a id="full-deck" class="button" href={inRoom('./')}>
              Full deck
            </a>
          )}
        </div>
      </div>
    </nav>
  );
}
