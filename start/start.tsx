/** The page that the command opens on the laptop. It takes a speaker from there to a first swipe. */
import { render } from 'preact';
import { useStore } from '../browser/store.js';
import { guardTaps } from '../browser/tap-guard.js';
import { Activity } from './decks.js';
import { listenForDrops } from './drop.js';
import { Poster } from './poster.js';
import { failure, followStatus, view } from './session.js';
import { hasPoster, Talk } from './talk.js';

function StartPage() {
  const { status, obstacle } = useStore(view);
  const failed = useStore(failure);
  return (
    <>
      <header>
        <img src="_deckhand/icons/icon.svg" alt="" width="44" height="44" />
        <div>
          <h1>Deckhand</h1>
          <p id="title" class="quiet">
            {status?.title}
          </p>
        </div>
      </header>
      <main>
        <div role="alert">
          <section id="gate" class="card" hidden={!obstacle}>
            <h2 id="gate-title">{obstacle?.title}</h2>
            <p id="gate-reason">{obstacle?.reason}</p>
          </section>
          <p id="failure" class="warning" hidden={!failed}>
            {failed}
          </p>
        </div>
        {status && <Talk status={status} />}
      </main>
      <Activity />
      {status?.audienceUrl && hasPoster(status) && <Poster url={status.audienceUrl} />}
    </>
  );
}

guardTaps();
listenForDrops();
followStatus();
render(<StartPage />, document.body.appendChild(document.createElement('div')));
