export { unknownDeck } from '../drivers/unknown/index.js';
