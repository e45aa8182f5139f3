import { encode } from 'uqr';
import type { DeviceRole, Invitation } from '../../protocol/messages.js';
import { byId, setText } from '../dom.js';
import { counted } from '../format.js';
import { openSheet } from './sheets.js';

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

function drawCode(url: string): void {
  const { size, data } = encode(url, { border: 3 });
  const squares = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')),
  );
  byId('invitation-code').setAttribute('viewBox', `0 0 ${size} ${size}`);
  byId('invitation-modules').setAttribute('d', squares.join(''));
}

/** `navigator.clipboard` is missing on plain HTTP. If this fails too, the link is left selected. */
function copyLink(): void {
  getSelection()?.selectAllChildren(byId('invitation-link'));
  if (document.execCommand('copy')) setText(byId('copy-invitation'), 'Copied');
}

export function showInvitation(role: DeviceRole, invitation: Invitation, serverNow: number): void {
  const { title, use } = WORDING[role];
  const life = counted(Math.round((invitation.expiresAt - serverNow) / 60_000), 'minute');
  setText(byId('invitation-title'), title);
  setText(byId('invitation-help'), `${use} It works once, within ${life}.`);
  setText(byId('invitation-link'), invitation.url);
  setText(byId('copy-invitation'), 'Copy link');
  byId('copy-invitation').onclick = copyLink;
  drawCode(invitation.url);
  openSheet('invitation');
}
