/** The routes that read or change a room. */
import type { Request, Response } from 'express';
import type { DeckListing } from '../../../protocol/decks.js';
import { type Command, type PagingReply, type StateReply } from '../../../protocol/messages.js';
import { invite, pair } from '../access/pairing.js';
import { checkDelivery, runCommand } from '../commands.js';
import type { Services } from '../services.js';
import { ProblemError } from '../../common/errors.js';
import { toCsv } from '../participation/csv.js';
import type { Actor } from '../room/apply.js';
import { currentOutline, publicState } from '../room/room.js';
import { inkAtStep } from '../room/ink-updates.js';
import * as schemas from '../room/schemas.js';
import { addressOf, authorize, bodyOf, deliveryOf, queryOf, roomOf, runIdOf } from './requests.js';

export interface Route {
  path: string;
  methods: ('GET' | 'POST' | 'DELETE')[];
  /** It changes something, so `HEAD` and prefetches must not reach it. */
  acts: boolean;
  /** The content type of a reply that is text, if it is not plain text. */
  type?: string;
  answer(
    services: Services,
    request: Request,
    response: Response,
  ): Promise<string | number | object>;
}

export interface RoomListing {
  name: string;
  step: number;
  viewers: number;
  devices: number;
  /** Null for a room that only viewers have joined. */
  usedAt: number | null;
}

const run = (services: Services, request: Request, actor: Actor, input: unknown) =>
  runCommand(services, roomOf(request), actor, input, deliveryOf(request));

function startingStep(request: Request) {
  const from = queryOf(request).get('from');
  // A `from` that is no step is ignored, since other programs may use the name for something else.
  return from && /^[1-9]\d{0,5}$/.test(from) ? { from: Number(from) } : {};
}

function action(
  type: Command['type'],
  path = `/${type}`,
  details: (request: Request, response: Response) => Promise<object> | object = () => ({}),
): Route {
  return {
    path,
    methods: ['GET', 'POST'],
    acts: true,
    async answer(services, request, response) {
      const actor = await authorize(services, request, type);
      return run(services, request, actor, { ...(await details(request, response)), type });
    },
  };
}

export const ROUTES: Route[] = [
  action('advance', '/advance', startingStep),
  action('recede', '/recede', startingStep),
  action('reset'),
  action('goto', '/goto{/:step}', ({ params: { step } }) => ({
    step: schemas.parse(schemas.step, /^\d+$/.test(String(step)) ? Number(step) : NaN, 'The step'),
  })),
  action('refresh'),
  action('cornify'),
  action(
    'blackout',
    '/blackout',
    (request, response) => bodyOf(request, response) as Promise<object>,
  ),
  {
    path: '/api/commands',
    methods: ['POST'],
    acts: true,
    async answer(services, request, response) {
      // This checks the least right that any command needs. The room checks the command's own.
      const actor = await authorize(services, request, 'advance');
      return run(services, request, actor, await bodyOf(request, response, 'command'));
    },
  },
  {
    path: '/api/state',
    methods: ['GET'],
    acts: false,
    async answer({ rooms, counts }, request): Promise<StateReply> {
      const room = await rooms.read(roomOf(request));
      const { viewers, inSync } = counts.audienceOf(room.name);
      return { ...publicState(room), viewers, inSync };
    },
  },
  {
    path: '/api/paging',
    methods: ['GET'],
    acts: false,
    async answer({ rooms }, request): Promise<PagingReply> {
      const room = await rooms.read(roomOf(request));
      const slides = currentOutline(room)?.map(({ title, steps, paging }, index) => ({
        title: index ? '' : title,
        steps,
        paging,
      }));
      const isWhole = slides?.every(({ paging }) => paging);
      return { slides: slides && isWhole ? slides : null, page: publicState(room).page };
    },
  },
  {
    path: '/api/ink',
    methods: ['GET'],
    acts: false,
    async answer({ rooms }, request) {
      const room = await rooms.read(roomOf(request));
      const step = Number(queryOf(request).get('step') ?? room.step);
      return inkAtStep(room, schemas.parse(schemas.step, step, 'The step'));
    },
  },
  {
    path: '/api/decks',
    methods: ['GET'],
    acts: false,
    async answer(services, request): Promise<DeckListing[]> {
      const { role } = await authorize(services, request, 'deck');
      const { programme } = services;
      const decks = (await programme?.list()) ?? [];
      const mayChoose = role === 'owner' || roomOf(request) === programme?.room;
      return decks.filter(({ name }) => mayChoose || name === programme?.nameOnShow);
    },
  },
  {
    path: '/api/results',
    methods: ['GET'],
    acts: false,
    async answer(services, request) {
      await authorize(services, request, 'results');
      return services.participation.results(roomOf(request), runIdOf(request));
    },
  },
  {
    path: '/api/results.csv',
    methods: ['GET'],
    acts: false,
    type: 'csv',
    async answer(services, request, response) {
      await authorize(services, request, 'results');
      const results = await services.participation.results(roomOf(request), runIdOf(request));
      response.attachment('results.csv');
      return toCsv(results);
    },
  },
  {
    path: '/api/pairings',
    methods: ['POST'],
    acts: true,
    async answer(services, request, response) {
      const actor = await authorize(services, request, 'invite');
      const wanted = schemas.object({ role: schemas.deviceRole });
      const { role } = schemas.parse(wanted, await bodyOf(request, response), 'The body');
      const root = services.publicAddress.rootUrl(request.headers);
      return invite(services.rooms, { room: roomOf(request), role, actor, root });
    },
  },
  {
    path: '/api/devices',
    methods: ['POST'],
    acts: true,
    async answer({ rooms, access, counts }, request, response) {
      const claim = schemas.parse(
        schemas.pairingClaim,
        await bodyOf(request, response),
        'The body',
      );
      const room = roomOf(request);
      return pair(rooms, room, claim, counts.devicesIn(room)).catch(async (error: unknown) => {
        const isWrong = error instanceof ProblemError && error.code === 'bad-code';
        throw isWrong ? await access.guesses.answer(addressOf(request), claim.code, error) : error;
      });
    },
  },
  {
    path: '/api/devices/:id',
    methods: ['DELETE'],
    acts: true,
    async answer(services, request) {
      const actor = await authorize(services, request, 'revoke');
      const withInvited = ['1', 'true'].includes(queryOf(request).get('invited') ?? '');
      const change = { type: 'revoke', deviceId: String(request.params.id), withInvited } as const;
      const context = { actor, ...checkDelivery(deliveryOf(request), change.type) };
      return (await services.rooms.change(roomOf(request), change, context)).step;
    },
  },
  {
    path: '/api/rooms',
    methods: ['GET'],
    acts: false,
    async answer(services, request): Promise<RoomListing[]> {
      await authorize(services, request, 'administer');
      const stored = (await services.rooms.store.list()).map(({ name }) => name);
      const names = [...new Set([...stored, ...services.counts.roomNames()])].sort();
      const rooms = await Promise.all(names.map((name) => services.rooms.read(name)));
      return rooms.map(({ name, step, devices, usedAt }) => {
        const { viewers } = services.counts.audienceOf(name);
        return { name, step, viewers, devices: devices.length, usedAt: usedAt || null };
      });
    },
  },
  {
    path: '/metrics',
    methods: ['GET'],
    acts: false,
    async answer(services, request) {
      await authorize(services, request, 'administer');
      return services.metrics.text();
    },
  },
  {
    path: '/healthz',
    methods: ['GET'],
    acts: false,
    async answer({ rooms: { store } }) {
      if (store.trouble?.fatal) throw new ProblemError('unavailable', store.trouble.sentence);
      return store.trouble?.sentence ?? 'ok';
    },
  },
];

export function tokenRoute(newToken: () => object): Route {
  return { path: '/token', methods: ['GET'], acts: false, answer: async () => newToken() };
}
