/** html5slides decks load from a host that is gone, and stay blank. This says why, on the page. */

const NOTICE =
  'This deck loads html5slides from googlecode.com, which has closed. Put copies of slides.js, ' +
  'styles.css and prettify.js beside the deck, load slides.js from there, and set ' +
  "PERMANENT_URL_PREFIX in it to './'.";

/** Just enough style for the deck to be presented until its files are in place. */
const PLAIN_STYLE = `body{display:block!important;font:28px sans-serif;margin:2em}
.loaded .slides>article:not(.current){display:none}.to-build{opacity:0}`;

export function explainDeadHost(): void {
  if (getComputedStyle(document.body).display !== 'none') return;
  console.warn(`Deckhand: ${NOTICE}`);
  const notice = Object.assign(document.createElement('p'), { textContent: NOTICE });
  notice.setAttribute('role', 'alert');
  notice.style.cssText =
    'position:fixed;left:0;right:0;bottom:0;margin:0;padding:1em;background:#fff3c4;color:#222;font:16px/1.4 sans-serif';
  const style = Object.assign(document.createElement('style'), { textContent: PLAIN_STYLE });
  document.body.append(style, notice);
}
