export type * from '../protocol/messages.js';
export type * from '../protocol/participation.js';
export { createDeckhand, type Deckhand } from './deckhand.js';
export { SetupError } from './common/errors.js';
export type { DeckhandOptions } from './common/options.js';
