import { expect, test } from 'vitest';
import { startServer } from '../support/server.js';

/** The owner pairs Ann, who invites Bob, who invites a stage. */
async function family() {
  const server = await startServer();
  const invited = async ({ token }, role, claim) => {
    const link = new URL(
      JSON.parse(await server.post('/api/pairings', { token, body: { role } })).url,
    );
    const code = link.searchParams.get('code') ?? link.hash.replace('#pair=', '');
    return JSON.parse(await server.post('/api/devices', { token: null, body: { code, ...claim } }));
  };
  const ann = await server.pair('remote', 'main', 'Ann');
  const bob = await invited(ann, 'remote', { name: 'Bob' });
  const stage = await invited(bob, 'stage', { name: 'Stage' });
  const revoke = ({ deviceId }, { token }, query = '') =>
    server.post(`/api/devices/${deviceId}${query}`, { token, method: 'DELETE' });
  const canDrive = (...devices) =>
    Promise.all(devices.map(async ({ token }) => (await server.request('/advance', { token })).ok));
  return { server, ann, bob, stage, invited, revoke, canDrive };
}

test('the list says who is connected, and who invited whom', async () => {
  const { server, ann, bob, stage } = await family();
  const remote = await server.connect({ token: ann.token });
  const listed = () =>
    remote.last('desk')?.devices.map((it) => [it.name, it.invitedBy, it.connected]);
  const expected = (isOn) => [
    ['Ann', undefined, true],
    ['Bob', ann.deviceId, false],
    ['Stage', bob.deviceId, isOn],
  ];
  const { socket } = await server.connect({ token: stage.token });
  await expect.poll(listed).toEqual(expected(true));
  socket.close();
  await expect.poll(listed).toEqual(expected(false));
});

test('revoking takes along what a device invited, if asked to', async () => {
  const { ann, bob, stage, revoke, canDrive } = await family();
  await revoke(bob, ann, '?invited=1');
  expect(await canDrive(ann, bob, stage)).toEqual([true, false, false]);
});

test('a device that leaves in between does not hide what it invited', async () => {
  const { ann, bob, stage, revoke, canDrive } = await family();
  await revoke(bob, bob);
  expect(await canDrive(stage)).toEqual([true]);
  await revoke(ann, {}, '?invited=1');
  expect(await canDrive(stage)).toEqual([false]);
});

test('whoever revokes their own inviter stays', async () => {
  const { ann, bob, stage, revoke, canDrive } = await family();
  await revoke(ann, bob, '?invited=1');
  expect(await canDrive(ann, bob, stage)).toEqual([false, true, true]);
});

test('pairing again ends the old pairing, and keeps its place among the invitations', async () => {
  const { ann, bob, stage, invited, revoke, canDrive } = await family();
  const again = await invited(bob, 'remote', { replaces: bob.token });
  expect(await canDrive(bob, again)).toEqual([false, true]);
  await revoke(ann, {}, '?invited=1');
  expect(await canDrive(again, stage)).toEqual([false, false]);
});

test('a claim with a bad code replaces nothing', async () => {
  const { server, bob, canDrive } = await family();
  await server.request('/api/devices', { token: null, body: { code: 'x', replaces: bob.token } });
  expect(await canDrive(bob)).toEqual([true]);
});
