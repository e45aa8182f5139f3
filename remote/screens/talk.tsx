import { useStore } from '../../browser/store.js';
import { announcement } from '../notices.js';
import { PollStrip } from '../participation/poll-strip.js';
import { Notes } from '../parts/notes.js';
import { Pad } from '../parts/pad.js';
import { StatusBar } from '../parts/status-bar.js';
import { PenTools, showsNotes } from '../pen/pen-tools.js';
import { tool } from '../pointing/pointing.js';
import { MediaBar } from '../preview/media-bar.js';
import { Previews } from '../preview/previews.js';
import { EndedStrip } from '../runs/start-and-end.js';
import { useRoom } from '../session.js';

/** What the speaker looks at while talking. The styles arrange it for a phone or for a laptop. */
export function TalkScreen({ hidden }: { hidden: boolean }) {
  const { connection, state } = useRoom();
  const chosenTool = useStore(tool);
  return (
    <main
      id="app"
      class={state?.blackout ? 'app blacked-out' : 'app'}
      data-tool={chosenTool}
      data-notes={useStore(showsNotes)}
      data-connection={connection}
      hidden={hidden}
    >
      <h1 class="unseen">Deckhand remote</h1>
      <div class="upper">
        <StatusBar />
        <Previews />
        <div class="strips">
          <EndedStrip />
          <PollStrip />
          <PenTools />
          <MediaBar />
        </div>
        <Notes />
      </div>
      <Pad />
      <p id="announcement" class="unseen" role="status">
        {useStore(announcement)}
      </p>
    </main>
  );
}
