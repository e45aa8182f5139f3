/** The shape and the sizes of an HTML deck's pictures, each of which shows the whole window. */
import { PHONE_SIZE, THUMBNAIL_SIZE } from '../../../protocol/pictures.js';
import { VIEWPORT } from '../rehearsal/viewport.js';

export const SIZES = [THUMBNAIL_SIZE, PHONE_SIZE, VIEWPORT.width];
export const RATIO = VIEWPORT.width / VIEWPORT.height;
