/** The pages that are Deckhand's own: the remote, the start page, the audience's page, and the way to the stage. */
import type { Request, Response } from 'express';
import { DECK_PARAMS } from '../../../protocol/messages.js';
import { inRoom } from '../access/pairing.js';
import { hash } from '../../common/secrets.js';
import type { Services } from '../services.js';
import { badCode, findInvitation } from '../room/devices.js';
import * as schemas from '../room/schemas.js';
import { escapeHtml } from '../../common/text.js';
import type { Assets } from './assets.js';
import { addressOf, queryOf, roomOf } from './requests.js';

/** Returns a relative path to the server's root, which works under any proxy's prefix. */
function pathToRoot(request: Request): string {
  return '../'.repeat(request.path.split('/').length - 2) || './';
}

function sendPage(response: Response, html: string, sources: string[]): void {
  const policy = ["default-src 'none'", "base-uri 'none'", "frame-ancestors 'none'", ...sources];
  response.type('html').set({
    'Content-Security-Policy': policy.join('; '),
    'X-Frame-Options': 'DENY',
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'same-origin',
    'Cache-Control': 'no-cache',
  });
  response.send(html);
}

/** Older Safari doesn't count a WebSocket to the same host as 'self'. */
function connectSource(request: Request): string {
  const host = /^[\w.-]+(:\d+)?$/.exec(request.get('Host') ?? '')?.[0];
  return `connect-src 'self'${host ? ` ws://${host} wss://${host}` : ''}`;
}

export function sendRemote(assets: Assets, request: Request, response: Response): void {
  sendPage(response, assets.text('remote.html').replaceAll('%ROOT%', pathToRoot(request)), [
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    "media-src 'self' data:",
    "manifest-src 'self'",
    connectSource(request),
    'frame-src http: https:',
    "form-action 'none'",
  ]);
}

export function sendJoin(assets: Assets, request: Request, response: Response): void {
  sendPage(response, assets.text('join.html').replaceAll('%ROOT%', pathToRoot(request)), [
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data:",
    connectSource(request),
    "form-action 'none'",
  ]);
}

/**
 * The page is the same for everyone. It fetches what it shows later, and needs its code for that.
 */
export function sendStartPage(assets: Assets, response: Response): void {
  sendPage(response, assets.text('start.html'), [
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    "connect-src 'self'",
    "form-action 'none'",
  ]);
}

/** Sends the projector on to the deck, wherever that is. The deck's tag then spends the code. */
export async function sendToStage(
  services: Services,
  request: Request,
  response: Response,
): Promise<void> {
  const query = queryOf(request);
  const code = query.get('code') ?? '';
  const room = await services.rooms.read(roomOf(request));
  const search = (url: URL) => {
    if (code) url.searchParams.set(DECK_PARAMS.stage, code);
    return inRoom(url, room.name);
  };
  response.set('Cache-Control', 'no-store');

  if (services.deck) {
    const path = pathToRoot(request) + services.deck.entryPath;
    return response.redirect(path + search(new URL('http://deck')).search);
  }
  const known = room.deckUrl ?? services.hostedDeck;
  if (known) return response.redirect(search(new URL(known)).href);

  // Only someone with a good code may choose where this redirects to.
  if (!findInvitation(room, hash(code), Date.now())) {
    throw await services.access.guesses.answer(addressOf(request), code, badCode());
  }
  const typed = query.get('deck');
  if (!typed) return askForDeck(response, room.name, code);
  response.redirect(
    search(new URL(schemas.parse(schemas.webUrl, typed, "The deck's address"))).href,
  );
}

const STYLE = `body{margin:0;min-height:100vh;display:grid;place-items:center;background:#0d1117;color:#e6edf3;font:18px/1.5 system-ui,sans-serif}
form{width:min(34rem,88vw)}input,button{box-sizing:border-box;font:inherit;padding:.6em .9em;border-radius:.5em;border:1px solid #6e7681}
input{width:100%;margin:.5em 0 1em}button{background:#e6edf3;color:#0d1117;font-weight:600}`;

function askForDeck(response: Response, room: string, code: string): void {
  const html = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Open the stage</title><style>${STYLE}</style>
<main><form><h1>Open the stage</h1>
<p>This server doesn't know where your deck is. The deck needs Deckhand's script tag.</p>
<input type="hidden" name="room" value="${escapeHtml(room)}">
<input type="hidden" name="code" value="${escapeHtml(code)}">
<label>The deck's address<input type="url" name="deck" placeholder="https://" required autofocus></label>
<button>Show it on this screen</button></form></main></html>`;
  const styleHash = Buffer.from(hash(STYLE), 'hex').toString('base64');
  sendPage(response, html, [`style-src 'sha256-${styleHash}'`]);
}
