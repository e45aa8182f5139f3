/** The start page's cards for a talk that is ready to begin. */
import type { Ref } from 'preact';
import { useRef } from 'preact/hooks';
import { QrCode } from '../browser/qr-code.js';
import type { StartStatus } from '../protocol/start.js';
import { DeckChoiceCard } from './deck-choice.js';
import { DecksCard } from './decks.js';
import { Help } from './help.js';
import { askForPhoneCode, openWindow } from './session.js';

export const hasPoster = ({ programme }: StartStatus) => (programme?.decks.length ?? 0) > 1;

export function Talk({ status }: { status: StartStatus }) {
  return (
    <div id="talk" class={status.unreached ? 'talk unreached' : 'talk'}>
      <div aria-live="polite" class="warnings">
        <ul id="warnings">
          {status.warnings.map((warning) => (
            <li key={warning}>{warning}</li>
          ))}
        </ul>
      </div>
      {status.programme && <DecksCard {...status.programme} />}
      {status.choice && <DeckChoiceCard {...status.choice} />}
      <PhoneCard {...status} />
      <div class="column">
        <ComputerCard />
        <ConnectedCard {...status} />
      </div>
      <Help unreached={status.unreached} />
      <AudienceCard {...status} />
      {status.outsideFiles.length > 0 && <OutsideFilesCard {...status} />}
    </div>
  );
}

interface CodeLinkProps {
  id: string;
  url: string | null;
  alt: string;
  linkRef?: Ref<HTMLAnchorElement>;
}

/** A QR code that is also a link. With no `url`, nothing of the last one stays in the page. */
function CodeLink({ id, url, alt, linkRef }: CodeLinkProps) {
  if (!url) return null;
  return (
    <a id={id} ref={linkRef} class="code" target="_blank" href={url}>
      <QrCode url={url} alt={alt} />
      <span>{url}</span>
    </a>
  );
}

function PhoneCard({ pairingUrl }: StartStatus) {
  const link = useRef<HTMLAnchorElement>(null);

  async function pairAnother(): Promise<void> {
    await askForPhoneCode();
    // The button that had the focus is gone once the code has been drawn.
    requestAnimationFrame(() => link.current?.focus());
  }

  return (
    <section class="card" aria-labelledby="phone-title">
      <h2 id="phone-title">Your phone</h2>
      <div id="pairing" class="stack" hidden={!pairingUrl}>
        <p>Scan this with its camera, then swipe. Whoever scans it first moves the slides.</p>
        <CodeLink
          id="pairing-link"
          url={pairingUrl}
          alt="QR code that pairs a phone"
          linkRef={link}
        />
      </div>
      <div id="paired" class="stack paired" hidden={Boolean(pairingUrl)}>
        <svg viewBox="0 0 24 24" aria-hidden="true">
          <circle cx="12" cy="12" r="10" />
          <path d="m7.5 12.5 3 3 6-7" />
        </svg>
        <p>A phone has paired. Its code is gone, in case this screen is on the projector.</p>
        <button id="pair-another" onClick={pairAnother}>
          Pair another phone
        </button>
      </div>
    </section>
  );
}

function ComputerCard() {
  return (
    <section class="card" aria-labelledby="computer-title">
      <h2 id="computer-title">This computer</h2>
      <button
        id="open-stage"
        class="primary"
        aria-describedby="stage-use"
        onClick={() => openWindow('stage')}
      >
        Open the stage
      </button>
      <p id="stage-use" class="quiet">
        The slides, for the projector.
      </p>
      <button
        id="open-presenter"
        aria-describedby="presenter-use"
        onClick={() => openWindow('remote')}
      >
        Presenter view
      </button>
      <p id="presenter-use" class="quiet">
        Your notes, the next slide and a timer.
      </p>
    </section>
  );
}

function deviceRow({ name, role, isThisComputer }: StartStatus['devices'][number]) {
  const kind = role === 'stage' ? 'Stage' : isThisComputer ? 'Presenter view' : 'Remote';
  const where = isThisComputer ? 'this computer' : name === kind ? '' : name;
  return (
    <li>
      <b>{kind}</b> <span>{where}</span>
    </li>
  );
}

function ConnectedCard({ devices, viewers }: StartStatus) {
  return (
    <section class="card" aria-labelledby="connected-title">
      <h2 id="connected-title">Connected</h2>
      <div aria-live="polite">
        <ul id="devices" class="devices">
          {devices.map(deviceRow)}
        </ul>
      </div>
      <p id="viewers">{`${viewers || 'No'} viewer${viewers === 1 ? '' : 's'}`}</p>
    </section>
  );
}

function AudienceCard(status: StartStatus) {
  const { audienceUrl, tag, pictures } = status;
  return (
    <section class="card audience" aria-labelledby="audience-title">
      <h2 id="audience-title">The audience</h2>
      <p id="audience-use">
        {audienceUrl
          ? 'Anyone may scan this to follow along. They can’t move the slides.'
          : 'They follow wherever your deck is hosted.'}
      </p>
      <CodeLink id="audience-link" url={audienceUrl} alt="QR code for the audience" />
      {hasPoster(status) && (
        <button id="print-poster" onClick={() => print()}>
          Print a poster
        </button>
      )}
      <p id="pictures" class="quiet" hidden={!pictures}>
        {pictures}
      </p>
      <div id="tag-help" class="stack" hidden={!tag}>
        <p>Your deck needs this tag:</p>
        <code id="tag">{tag}</code>
      </div>
    </section>
  );
}

function OutsideFilesCard({ outsideFiles }: StartStatus) {
  const { length } = outsideFiles;
  return (
    <section class="card outside-files" aria-labelledby="outside-title">
      <h2 id="outside-title">
        Viewers can also fetch {length === 1 ? 'this file' : `these ${length} files`} from outside
        the deck’s folder
      </h2>
      <ul id="outside-files" tabIndex={0} aria-labelledby="outside-title">
        {outsideFiles.map((file) => (
          <li key={file}>{file}</li>
        ))}
      </ul>
    </section>
  );
}
