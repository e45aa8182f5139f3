/** The handout's routes. They need a remote, until the speaker shares it at the end of the talk. */
import { setTimeout as sleep } from 'node:timers/promises';
import { Router, type Request, type Response } from 'express';
import { HANDOUT_PATH, HANDOUT_STATUS_PATH, type HandoutStatus } from '../../../protocol/runs.js';
import { ProblemError } from '../../common/errors.js';
import { Handouts, type Job } from '../handouts.js';
import type { Services } from '../services.js';
import { answerPreflight, authorize, reply, roomOf, runIdOf, setApiHeaders } from './requests.js';

/** A browser that would wait longer than this is shown the progress instead. */
const LONGEST_WAIT_MS = 3_000;
const NOT_SHARED =
  'The handout needs a remote until the speaker shares it, at the end of the talk.';

export function handoutRoutes(services: Services): Router {
  const { rooms } = services;
  const handouts = new Handouts(services);
  // Start on a shared handout at once, since the hall will ask for it within seconds.
  rooms.onChange(({ after, cause }) => {
    if (cause === 'end' && after.run.ended?.handout) handouts.jobFor(after).catch(() => undefined);
  });

  async function jobFor(request: Request): Promise<Job> {
    const [room, runId] = [await rooms.read(roomOf(request)), runIdOf(request)];
    const isShared = room.run.ended?.handout && (runId ?? room.run.id) === room.run.id;
    if (!isShared) {
      await authorize(services, request, 'results').catch((error: unknown) => {
        const isStranger = error instanceof ProblemError && !request.get('Authorization');
        throw isStranger ? new ProblemError('unpaired', NOT_SHARED) : error;
      });
    }
    return handouts.jobFor(room, runId);
  }

  async function sendHandout(request: Request, response: Response): Promise<void> {
    const isPage = request.get('Accept')?.startsWith('text/html');
    const job = await jobFor(request);
    const pdf = await (isPage ? Promise.race([job.result, sleep(LONGEST_WAIT_MS)]) : job.result);
    if (!pdf) return isPage ? sendProgress(response, job.status) : sendHandout(request, response);
    setApiHeaders(response);
    response.type('pdf').set('Content-Disposition', 'inline; filename="handout.pdf"').end(pdf);
  }

  return Router({ strict: true, caseSensitive: true })
    .options([`/${HANDOUT_PATH}`, `/${HANDOUT_STATUS_PATH}`], answerPreflight)
    .get(`/${HANDOUT_STATUS_PATH}`, async (request, response) =>
      reply(response, (await jobFor(request)).status),
    )
    .get(`/${HANDOUT_PATH}`, (request, response, next) =>
      sendHandout(request, response).catch((error: unknown) => {
        // A deck may have a file of this name, to which its slides link.
        const isRefused = error instanceof ProblemError && error.message === NOT_SHARED;
        if (!isRefused || !services.deck) throw error;
        return services.deck.handler(request, response, () => next(error));
      }),
    );
}

/** The page asks again by itself. A phone that saves the PDF instead of showing it stays on this page. */
function sendProgress(response: Response, status: HandoutStatus): void {
  const { done = 0, total = 0 } = status.status === 'making' ? status : {};
  const page = `<!doctype html><html lang="en"><meta charset="utf-8"><title>Handout</title>
<meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">
<body style="font:1.1rem/1.5 system-ui,sans-serif;max-width:24rem;margin:30vh auto;padding:0 1.5rem">
<h1 style="font-size:1.4rem">Making the handout</h1>
<progress aria-label="Slides done" style="width:100%" ${total ? `value="${done}" max="${total}"` : ''}></progress>
<p>${total ? `${done} of ${total} slides. ` : ''}When it is ready, it opens here or goes to your downloads.</p>`;
  reply(response.status(202).set('Refresh', '1'), page, 'html');
}
