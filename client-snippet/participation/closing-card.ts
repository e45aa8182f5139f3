/** What a deck's window shows from the end of the talk until the next move. */
import { make, withAria } from '../../browser/participation/dom.js';
import type { Heard } from '../../browser/participation/heard.js';
import { DEFAULT_ROOM } from '../../protocol/messages.js';
import { HANDOUT_PATH } from '../../protocol/runs.js';
import { qrCode } from '../overlays/audience-link.js';
import { keepFromEngine, placeTopRight } from '../overlays/dom.js';
import type { ParticipationHost } from './host.js';

const CSS = `
.closing{position:absolute;background:#0b1220;color:#fff;overflow-wrap:anywhere}
.closing h2{margin:0;font-size:1em}
.closing.stage{inset:0;display:flex;align-items:center;justify-content:center;gap:9vw;
font-size:min(11vh,7vw);line-height:1.15}
.closing .take{flex:none;width:min(60vh,36vw);font-size:min(3.6vh,2.1vw);font-weight:700;text-align:center}
.closing svg{display:block;margin:.5em 0;border-radius:2vh;background:#fff}
.closing.viewer{top:0;left:0;transform-origin:0 0;padding:12px 16px;border-radius:16px;
box-shadow:0 0 0 1px #fff4;font-size:16px;text-align:center}
.closing a{display:block;margin-top:10px;padding:12px 16px;border-radius:12px;background:#5eead4;
color:#0b1220;font-weight:700;text-decoration:none;pointer-events:auto}
.closing a:focus-visible{outline:2px solid #fff;outline-offset:2px}
.over .badge:not(.alone){display:none}`;
/** Below the badge, which stays for a viewer who has paged away. */
const VIEWER_TOP_PX = 60;

function stageContent(address: string | undefined): HTMLElement[] {
  const thanks = make('h2', {}, 'Thank you');
  if (!address) return [thanks];
  const written = make('div', {}, address.replace(/^https?:\/\//, ''));
  return [thanks, make('div', { className: 'take' }, 'Get the handout', qrCode(address), written)];
}

function viewerContent(address: string | undefined): HTMLElement[] {
  const heading = make('h2', {}, 'The talk is over');
  if (!address) return [heading];
  const link = make('a', { href: address, target: '_blank' }, 'Get the handout');
  keepFromEngine(link);
  return [heading, link];
}

/** Returns the function that brings the card in line with the room. */
export function closingCardOn(host: ParticipationHost, heard: Heard): () => void {
  const { api, layer } = host;
  const card = withAria(make('aside', { hidden: true }), { label: 'The end of the talk' });
  card.setAttribute('aria-live', 'polite');
  layer.add(card, CSS);
  let drawn = '';
  /** The deck's step when the server was last heard. */
  let heardStep: number | null | undefined;

  const place = () => host.role.name === 'viewer' && placeTopRight(card, VIEWER_TOP_PX);
  for (const type of ['resize', 'scroll']) visualViewport?.addEventListener(type, place);

  return () => {
    const { connected, follower, role } = host;
    const ended = host.link.state?.ended;
    const isStage = role.name === 'stage';
    if (connected) heardStep = follower?.target;
    // While the server is unreachable it can't take the card away after a move, so that is done
    // here.
    card.hidden = !ended || (isStage && follower?.target !== heardStep);
    layer.glass.classList.toggle('over', !card.hidden);

    // The stage may have reached the server by an address that only its own machine knows.
    const url = new URL(HANDOUT_PATH, heard.welcome?.joinUrl ?? api.server);
    if (api.room !== DEFAULT_ROOM) url.searchParams.set('room', api.room);
    const address = ended?.handout && connected ? url.href : undefined;
    const drawing = `${role.name} ${card.hidden} ${address}`;
    if (drawing === drawn) return;
    drawn = drawing;
    card.className = `closing ${role.name}`;
    card.textContent = '';
    if (!card.hidden) card.append(...(isStage ? stageContent : viewerContent)(address));
    place();
  };
}
