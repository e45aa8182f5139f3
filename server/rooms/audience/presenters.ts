import type { Services } from '../services.js';

/**
 * Calls `listener` at every sign of a presenter on any server: a connection, or a move by a program
 * that has none. Guests' rooms don't count, since anyone can make one.
 */
export function onPresenter({ rooms, counts }: Services, listener: () => void): void {
  counts.onChange((name) => {
    const isConnected = counts.connections.hasPresenter(name) || counts.devicesIn(name).length > 0;
    if (isConnected && !rooms.peek(name).guest) listener();
  });
  rooms.onChange(({ after, cause }) => {
    const isMove = cause === 'advance' || cause === 'recede' || cause === 'goto';
    if (isMove && !after.guest) listener();
  });
}
