import { useRef, useState } from 'preact/hooks';
import { QrCode } from '../../browser/qr-code.js';
import { Store, useStore } from '../../browser/store.js';
import type { DeviceRole, Invitation } from '../../protocol/messages.js';
import { closeDialog, Dialog, openDialog } from '../controls/dialog.js';
import { counted } from '../format.js';
import { api } from '../session.js';

const WORDING = {
  stage: {
    title: 'Stage link',
    use: 'Open this on the projector’s computer, and its keys and clicker move the room.',
  },
  remote: {
    title: 'Invite a co-presenter',
    use: 'Whoever scans this can do all that you can.',
  },
};

const latest = new Store({ role: 'remote' as DeviceRole, url: '', minutes: 0 });

export async function invite(role: DeviceRole): Promise<void> {
  const { url, expiresAt } = await api.json<Invitation>('api/pairings', { body: { role } });
  latest.set({ role, url, minutes: Math.round((expiresAt - api.serverNow()) / 60_000) });
  openDialog('invitation');
}

export function InvitationCard() {
  const { role, url, minutes } = useStore(latest);
  const link = useRef<HTMLParagraphElement>(null);
  const [copiedUrl, setCopiedUrl] = useState<string>();

  /** `navigator.clipboard` is missing on plain HTTP. If this way fails too, the link is left selected. */
  function copy(): void {
    if (link.current) getSelection()?.selectAllChildren(link.current);
    if (document.execCommand('copy')) setCopiedUrl(url);
  }

  return (
    <Dialog id="invitation" class="card">
      <h2 id="invitation-title">{WORDING[role].title}</h2>
      <p id="invitation-help">
        {WORDING[role].use} It works once, within {counted(minutes, 'minute')}.
      </p>
      {url && <QrCode id="invitation-code" url={url} alt="QR code of the link" />}
      <p id="invitation-link" class="address" ref={link}>
        {url}
      </p>
      <div class="row even">
        <button id="copy-invitation" onClick={copy}>
          {copiedUrl === url ? 'Copied' : 'Copy link'}
        </button>
        <button class="primary" onClick={() => closeDialog('invitation')}>
          Done
        </button>
      </div>
    </Dialog>
  );
}
