/**
 * The start page and its routes. They trust only its token, and never a loopback address, since all
 * requests through a tunnel come from one.
 */
import type { Request, Response, Router } from 'express';
import { z } from 'zod';
import { ProblemError } from '../../common/errors.js';
import type { Assets } from '../../rooms/http/assets.js';
import { sendStartPage } from '../../rooms/http/pages.js';
import { addressOf, bodyOf, reply } from '../../rooms/http/requests.js';
import * as schemas from '../../rooms/room/schemas.js';
import { listFolder } from './folders.js';
import type { StartLinks } from './start-links.js';
import type { Talk } from './talk.js';

export function addStartRoutes(router: Router, talk: Talk, links: StartLinks, assets: Assets) {
  const { invitations, reachability, services } = talk;
  const refusal = (request: Request, secret: string, problem: ProblemError) =>
    services.access.guesses.answer(addressOf(request), secret, problem);

  router.get('/start', (_, response) => sendStartPage(assets, response));

  router.post('/api/start/claim', async (request, response) => {
    const body = await bodyOf(request, response);
    const { code, nonce } = schemas.parse(schemas.pairingClaim, body, 'The body');
    const token = links.claim(code, nonce || undefined);
    if (token) return reply(response, { token });
    const sentence = 'This start link has been used or has expired.';
    throw await refusal(request, code, new ProblemError('bad-code', sentence));
  });

  const guarded = (
    path: string,
    answer: (request: Request, response: Response) => Promise<object>,
  ) =>
    router.post(`/api/start/${path}`, async (request, response) => {
      const token = /^Bearer +(.+)$/i.exec(request.get('Authorization') ?? '')?.[1] ?? '';
      if (!links.accepts(token)) {
        const sentence = "This needs the start page's token.";
        throw await refusal(request, token, new ProblemError('unpaired', sentence));
      }
      reachability.visitors.noteAsOwn(request);
      reply(response, await answer(request, response));
    });
  const post = (path: string, answer: (body: unknown) => Promise<object>) =>
    guarded(path, async (request, response) => answer(await bodyOf(request, response)));

  // This is a POST, since it may renew the phone's code.
  post('status', () => talk.status());
  post('phone', () => {
    invitations.askForPhone();
    return talk.status();
  });
  post('address', (body) => {
    const wanted = schemas.object({ address: z.string() });
    reachability.choose(schemas.parse(wanted, body, 'The body').address);
    return talk.status();
  });
  post('choice', async (body) => {
    const { value } = schemas.parse(schemas.object({ value: z.string() }), body, 'The body');
    if (!(await services.deck?.choose?.(value)))
      throw new ProblemError('not-found', 'The deck has no such choice any more.');
    return talk.status();
  });
  post('window', async (body) => {
    const { role } = schemas.parse(schemas.object({ role: schemas.deviceRole }), body, 'The body');
    return { path: await invitations.pathForThisComputer(role) };
  });

  const { decks } = talk;
  if (!decks) return;
  const field = (name: string, body: unknown) =>
    schemas.parse(schemas.object({ [name]: schemas.text(4_096) }), body, 'The body')[name] ?? '';
  const thenStatus = (change: Promise<void>) => change.then(() => talk.status());
  post('decks/show', (body) => thenStatus(decks.show(field('name', body))));
  post('decks/remove', (body) => thenStatus(decks.remove(field('name', body))));
  post('decks/add', (body) => thenStatus(decks.addPath(field('path', body))));
  guarded('decks/upload', (request) => thenStatus(decks.upload(request)));
  post('folder', (body) => listFolder(field('path', body) || undefined));
}
