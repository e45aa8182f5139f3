import type { RoomCommand } from '../../../protocol/messages.js';
import { slideOf, type Room } from './room.js';
import { lastBoardOf } from './sheets.js';

type BoardCommand = Extract<RoomCommand, { type: 'board' }>;

/** Without a number, it opens the slide's last board that has ink, to go on where the writing stopped. */
export function switchBoard(room: Room, command: BoardCommand): Room {
  const { number, on = number !== undefined || room.board === 0, slide = slideOf(room) } = command;
  if (slide !== slideOf(room)) return room;
  if (!on) return closeBoard(room);
  const board = number ?? (room.board || lastBoardOf(room.ink, slide) || 1);
  if (board === room.board) return room;
  // The presenter wants the hall to see it, so a QR code or a poll makes way.
  return { ...room, board, zoom: null, link: null, scene: room.scene + 1 };
}

export function closeBoard(room: Room): Room {
  return room.board === 0 ? room : { ...room, board: 0, zoom: null };
}
