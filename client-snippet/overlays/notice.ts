import { make } from '../../browser/participation/dom.js';
import type { Layer } from './layer.js';

const CSS = `.notice{position:absolute;z-index:3;left:12px;bottom:12px;max-width:min(80%,34em);
padding:8px 14px;border-radius:10px;background:#16181d;box-shadow:0 0 0 1px #fff4}`;
const SHOWN_MS = 8_000;

/** Shows a sentence in a corner for a few seconds. Returns a function that removes it sooner. */
export function showNotice(layer: Layer, sentence: string): () => void {
  const notice = make('div', { className: 'notice' }, sentence);
  notice.setAttribute('role', 'alert');
  layer.add(notice, CSS);
  const remove = () => notice.remove();
  setTimeout(remove, SHOWN_MS);
  return remove;
}
