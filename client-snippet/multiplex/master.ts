/** `/master.js`: the presenter's half of reveal.js multiplex, for decks that load it from their relay. */
import { connectToRelay, findMultiplexDeck, type MultiplexDeck } from './reveal.js';

const CHANGES = [
  'ready',
  'slidechanged',
  'fragmentshown',
  'fragmenthidden',
  'overviewshown',
  'overviewhidden',
  'paused',
  'resumed',
];

function present(deck: MultiplexDeck): void {
  const { id: socketId, secret, reveal } = deck;
  const socket = connectToRelay(deck);
  const publish = (content?: unknown) => {
    // Changes made offline would be replayed one by one. Connecting sends the last instead.
    if (!socket.connected || !reveal.isReady()) return;
    socket.emit('multiplex-statechanged', { state: reveal.getState(), secret, socketId, content });
  };
  socket.on('connect', () => publish());
  for (const name of CHANGES) reveal.addEventListener(name, () => publish());
  document.addEventListener('send', (event) => publish((event as { content?: unknown }).content));
}

const deck = findMultiplexDeck();
// The speaker view's two small copies have `receiver` in their address, and must not lead.
const isSpeakerViewCopy = /receiver/i.test(location.search);
if (!deck) console.error('Deckhand: master.js needs reveal.js, with a `multiplex` configuration.');
else if (!isSpeakerViewCopy) present(deck);
