/** `/client.js` under `--multiplex`, where reveal.js decks expect their follower under that name. */
import { tagsOnPage } from '../settings.js';
import { start } from '../start.js';
import { connectToRelay, findMultiplexDeck, type MultiplexDeck } from './reveal.js';

function follow(deck: MultiplexDeck): void {
  const { id, reveal } = deck;
  let latest: object | undefined;
  const show = () => latest && reveal.isReady() && reveal.setState(latest);
  reveal.addEventListener('ready', show);
  connectToRelay(deck).on(id, ({ state, content }: { state?: object; content?: unknown }) => {
    latest = state;
    show();
    document.dispatchEvent(Object.assign(new CustomEvent('received'), { content }));
  });
}

const tag = document.currentScript ?? tagsOnPage()[0];
// The tag that Deckhand adds to a deck it serves always means the snippet.
const deck = tag?.hasAttribute('data-deckhand') ? undefined : findMultiplexDeck();
if (deck) follow(deck);
else if (tag instanceof HTMLScriptElement) start(tag);
