export { linkOn } from '../overlays/audience-link.js';
