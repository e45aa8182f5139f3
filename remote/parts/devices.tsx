import type { Device } from '../../protocol/messages.js';
import { dotted, timeOfDay } from '../format.js';
import { askFirst } from '../screens/confirmation.js';
import { invite } from '../screens/invitation.js';
import { api, reportFailure, useRoom } from '../session.js';

const ROLES = { stage: 'Stage', remote: 'Remote' };

/** The menu's list of who is paired and who moved last, with inviting and revoking. */
export function Devices() {
  const { desk, welcome } = useRoom();
  const { devices = [], movedBy } = desk ?? {};
  const isThisDevice = (id: string | null) => id !== null && id === welcome?.deviceId;
  const mover = movedBy && (isThisDevice(movedBy.deviceId) ? 'this device' : movedBy.name);
  return (
    <>
      <div class="row even">
        <button id="invite-stage" onClick={() => reportFailure(invite('stage'))}>
          Stage link
        </button>
        <button id="invite-remote" onClick={() => reportFailure(invite('remote'))}>
          Invite co-presenter
        </button>
      </div>
      <ul id="devices" class="devices">
        {devices.map((device) => (
          <DeviceRow key={device.id} device={device} />
        ))}
      </ul>
      <p id="moved-by" class="aside">
        {movedBy && `Last move: ${mover}, at ${timeOfDay(movedBy.at)}`}
      </p>
    </>
  );
}

/** The devices that `inviter` invited, those that they invited, and so on. */
function invitedBy(inviter: Device, devices: Device[]): Device[] {
  const found = new Set([inviter]);
  for (const { id } of found) {
    for (const device of devices) if (device.invitedBy === id) found.add(device);
  }
  return [...found].slice(1);
}

function DeviceRow({ device }: { device: Device }) {
  const { desk, welcome } = useRoom();
  const devices = desk?.devices ?? [];
  const isThis = ({ id }: Device) => id === welcome?.deviceId;
  const nameOf = (one: Device) => (isThis(one) ? 'this device' : one.name);
  const inviter = devices.find(({ id }) => id === device.invitedBy);

  function askToRevoke(): void {
    const path = `api/devices/${encodeURIComponent(device.id)}`;
    const revoke = (query = '') => reportFailure(api.call(path + query, { method: 'DELETE' }));
    // The server spares the device that asks, and what that device invited.
    const invited = invitedBy(
      device,
      devices.filter((other) => !isThis(other)),
    );
    const question = `Revoke ${nameOf(device)}? It will need a new link.`;
    if (invited.length === 0) return askFirst(question, 'Revoke', revoke);
    askFirst(`${question} It invited: ${invited.map(nameOf).join(', ')}.`, 'Revoke', revoke, {
      label: 'Revoke those too',
      action: () => revoke('?invited=1'),
    });
  }

  return (
    <li data-connected={device.connected}>
      <span>
        <bdi>{device.name}</bdi>
        <small>
          {dotted(
            isThis(device) ? 'This device' : ROLES[device.role],
            device.connected ? 'connected' : 'away',
            `paired at ${timeOfDay(device.pairedAt)}`,
          )}
        </small>
        {inviter && (
          <small>
            Invited by <bdi>{nameOf(inviter)}</bdi>
          </small>
        )}
      </span>
      <button aria-label={`Revoke ${nameOf(device)}`} onClick={askToRevoke}>
        Revoke
      </button>
    </li>
  );
}
