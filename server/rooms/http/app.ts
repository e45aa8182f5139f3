import cors from 'cors';
import express, {
  type ErrorRequestHandler,
  type Express,
  type Request,
  type RequestHandler,
  Router,
} from 'express';
import { DECK_PARAMS, HEADERS } from '../../../protocol/messages.js';
import { PICTURES_PATH, type NoPictures } from '../../../protocol/pictures.js';
import type { Services } from '../services.js';
import { newMultiplexToken } from '../transports/multiplex.js';
import { ProblemError } from '../../common/errors.js';
import { serveSocketIoClient } from '../sockets/client-files.js';
import { SOCKET_IO_PATH, type SocketServer } from '../sockets/socket-server.js';
import type { Assets } from './assets.js';
import { handoutRoutes } from './handout.js';
import { sendJoin, sendRemote, sendToStage } from './pages.js';
import { addressOf, answerPreflight, queryOf, reply, roomOf } from './requests.js';
import { ROUTES, tokenRoute, type Route } from './routes.js';

const PREFETCH_HEADERS = ['Sec-Purpose', 'Purpose', 'X-Purpose', 'X-Moz'];
/**
 * Socket.IO 2 clients send credentials, and so refuse `*`. Nothing here reads a cookie. Socket.IO's
 * own option would also run for each WebSocket, which has no use for it.
 */
const allowAnyOrigin = cors({ origin: true, credentials: true });

interface AppParts {
  services: Services;
  sockets: SocketServer;
  assets: Assets;
  multiplex: boolean;
  /** Filled by the command, and empty in a host app. */
  commandRoutes: Router;
}

export function createApp(parts: AppParts): Express {
  const { services, sockets, assets, multiplex, commandRoutes } = parts;
  const app = express().disable('x-powered-by').enable('case sensitive routing');
  /** At the root of someone else's app, what Deckhand doesn't know is theirs. */
  const sharesPaths = (request: Request) => 'parent' in app && request.baseUrl === '';
  services.publicAddress.mountPath = () => app.path().replace(/\/+/g, '/').replace(/\/$/, '');

  app.use((request, response, next) => {
    const [path = '', ...query] = request.originalUrl.split('?');
    // Without its slash, the root's relative links would lead out of it.
    if (path && (path === request.baseUrl || `${path}/` === services.publicAddress.rootPath)) {
      return response.redirect([`./${path.split('/').at(-1)}/`, ...query].join('?'));
    }
    if (!request.baseUrl)
      request.url = services.publicAddress.withoutPrefix(request.url) ?? request.url;
    next();
  });
  app.use(serveSocketIoClient, (request, response, next) => {
    if (!request.url.startsWith(`${SOCKET_IO_PATH}/`)) return next();
    allowAnyOrigin(request, response, () => sockets.http.emit('request', request, response));
  });

  for (const route of multiplex ? [...ROUTES, tokenRoute(newMultiplexToken)] : ROUTES) {
    app.options(route.path, answerPreflight);
    app.all(route.path, async (request, response) => {
      const refusal = wrongWayToAsk(route, request);
      if (refusal?.status === 405) response.set('Allow', route.methods.join(', '));
      if (refusal) throw refusal;
      reply(response, await route.answer(services, request, response), route.type);
    });
  }

  app.use(
    servePictures(services),
    snippetFiles(assets, services.programme?.offlineFiles, multiplex),
  );
  app.use(commandRoutes, handoutRoutes(services));
  app.get('/join', (request, response) => sendJoin(assets, request, response));
  app.get('/remote', (request, response) => sendRemote(assets, request, response));
  app.get('/stage', (request, response) => sendToStage(services, request, response));
  if (services.programme) app.use(countPages(services), services.programme.handler);

  app.use((request, response, next) => {
    if (sharesPaths(request)) return next();
    const isPage =
      ['GET', 'HEAD'].includes(request.method) && !/^\/api\/|\.(?!html?$)\w+$/.test(request.path);
    if (isPage && !services.deck) return sendRemote(assets, request, response);
    throw new ProblemError('not-found', 'There is nothing at this address.');
  });

  const answerError: ErrorRequestHandler = (error, _, response, next) => {
    if (response.headersSent) return next(error);
    const { status, code, message } = services.metrics.problemFor(asProblem(error));
    for (const header of ['Content-Encoding', 'Content-Length', 'ETag'])
      response.removeHeader(header);
    response.status(status).set(HEADERS.problem, code);
    if (status === 401) response.set('WWW-Authenticate', 'Bearer');
    if (status === 429 || status === 503) response.set('Retry-After', '1');
    reply(response, `${message}\n`);
  };
  return app.use(answerError);
}

function servePictures(services: Services): RequestHandler {
  return async (request, response, next) => {
    const { deck, hostedDeck, rooms } = services;
    if (deck?.pictures) return deck.pictures.handler(request, response, next);
    if (request.path !== `/${PICTURES_PATH}`) return next();
    const deckUrl = (await rooms.read(roomOf(request))).deckUrl ?? hostedDeck ?? null;
    const index: NoPictures = { status: 'none', cause: deckUrl ? 'hosted' : 'no-deck', deckUrl };
    response.set('Cache-Control', 'no-cache').json(index);
  };
}

/** What a deck's page loads from Deckhand itself. */
export function snippetFiles(
  assets: Assets,
  offlineFiles?: RequestHandler,
  multiplex = false,
): Router {
  const router = Router({ caseSensitive: true });
  // reveal.js multiplex decks load a script of their own under the same name as the snippet.
  const scripts = multiplex
    ? { '/client.js': 'client-or-follower.js', '/master.js': 'master.js' }
    : { '/client.js': 'client.js' };
  for (const [path, name] of Object.entries(scripts)) {
    router.get(path, (request, response) => assets.send(name, request, response));
  }
  if (offlineFiles) router.use(offlineFiles);
  router.get('/_deckhand/*name', (request, response) =>
    assets.send(request.path.slice('/_deckhand/'.length), request, response),
  );
  return router;
}

/** Notes each page of the deck that a browser loads. The remote's previews never connect. */
function countPages({ olderPages }: Services): RequestHandler {
  return (request, response, next) => {
    if (request.get('Accept')?.startsWith('text/html') && !queryOf(request).has(DECK_PARAMS.copy)) {
      const visitor = { address: addressOf(request), headers: request.headers };
      response.on('finish', () => {
        if ([200, 304].includes(response.statusCode)) olderPages.pageSent(visitor);
      });
    }
    next();
  };
}

function wrongWayToAsk({ methods, acts }: Route, request: Request): ProblemError | undefined {
  const method = request.method === 'HEAD' && !acts ? 'GET' : request.method;
  if (!methods.some((allowed) => allowed === method)) {
    return new ProblemError('invalid', `This route takes ${methods.join(' or ')}.`, 405);
  }
  const isPrefetch = PREFETCH_HEADERS.some((name) =>
    /prefetch|pre(view|render)/i.test(request.get(name) ?? ''),
  );
  return acts && isPrefetch ? new ProblemError('forbidden', 'A prefetch never acts.') : undefined;
}

/** Express has errors of its own, such as for a path that can't be decoded. */
function asProblem(error: unknown): unknown {
  if (error instanceof ProblemError) return error;
  if (error instanceof URIError)
    return new ProblemError('invalid', 'The address has a broken % escape.');
  const status = (error as { status?: unknown } | undefined)?.status;
  const isCallersFault = typeof status === 'number' && status >= 400 && status < 500;
  return isCallersFault ? new ProblemError('invalid', 'The request is malformed.', status) : error;
}
