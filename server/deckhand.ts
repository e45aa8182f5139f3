import type { Server } from 'node:net';
import { Router, type Express } from 'express';
import type { DeviceRole, Invitation } from '../protocol/messages.js';
import { Access } from './rooms/access/access.js';
import { invite } from './rooms/access/pairing.js';
import { OWNER } from './rooms/access/rights.js';
import { randomText } from './common/secrets.js';
import { onPresenter } from './rooms/audience/presenters.js';
import { AudienceCounts } from './rooms/audience/counts.js';
import type { Cluster } from './rooms/cluster/cluster.js';
import type { Services } from './rooms/services.js';
import { holdsTicket, stepsOnShow } from './rooms/for-decks.js';
import { LocalProgramme, type ProgrammeExtras } from './decks/programme/index.js';
import { LiveTransport } from './rooms/transports/live.js';
import { MultiplexRelay } from './rooms/transports/multiplex.js';
import { OlderPages } from './rooms/audience/older-pages.js';
import { PicaronesTransport } from './rooms/transports/picarones.js';
import { PlainTransport } from './rooms/transports/plain.js';
import { createApp, snippetFiles } from './rooms/http/app.js';
import { Assets } from './rooms/http/assets.js';
import { StageCookie } from './rooms/http/stage-cookie.js';
import { routeUpgrades } from './rooms/http/upgrades.js';
import { createLogger, plainLog } from './common/log.js';
import { settle, stateFolder, type DeckhandOptions } from './common/options.js';
import { CommandOrder } from './rooms/room/command-order.js';
import { Participation } from './rooms/participation/participation.js';
import { DeckKeeper, type DeckUpdate } from './rooms/room/deck-keeper.js';
import { DeckSwitch } from './rooms/room/deck-switch.js';
import { Pointers } from './rooms/room/pointers.js';
import { Metrics } from './rooms/metrics.js';
import * as schemas from './rooms/room/schemas.js';
import { RoomRegistry } from './rooms/room/registry.js';
import { PublicAddress } from './rooms/http/public-address.js';
import { SocketServer } from './rooms/sockets/socket-server.js';
import { FileStore } from './rooms/store/file-store.js';
import { startMaintenance, stopLeftTimers } from './rooms/room/maintenance.js';

export interface Deckhand {
  /** Mount it with `app.use('/slides', deckhand.app)`, or pass it to `http.createServer`. */
  app: Express;
  /** Takes WebSockets from the HTTP or HTTPS server that `app` is served by. */
  attach(server: Server): void;
  /**
   * Makes a pairing link, by default for the served deck's room. Needs `publicUrl`, or an attached
   * server that is listening.
   */
  invite(role: DeviceRole, room?: string): Promise<Invitation>;
  /** Saves, and ends Deckhand's connections. The attached server is left running. */
  close(): Promise<void>;
}

/** Rejects with a `SetupError` for anything that the options can fix. */
export async function createDeckhand(options: DeckhandOptions = {}): Promise<Deckhand> {
  return (await assemble(options)).deckhand;
}

/** What only the command gives. */
type AssemblyOptions = DeckhandOptions & ProgrammeExtras & { tlsKey?: string };

export async function assemble(options: AssemblyOptions) {
  const closers: (() => unknown)[] = [];
  let closed: Promise<void> | undefined;
  const close = () =>
    (closed ??= (async () => {
      for (const closer of closers.toReversed()) await closer();
    })());
  try {
    const { deckhand, ...parts } = await build(options, (closer) => closers.push(closer));
    return { deckhand: { ...deckhand, close }, ...parts };
  } catch (error) {
    await close();
    throw error;
  }
}

async function build(options: AssemblyOptions, onClose: (closer: () => unknown) => void) {
  const { deckPaths, hostedDeck, key, dataFolder, publicUrl, expireAfterMs, browser } =
    settle(options);
  const log = createLogger(options.log ?? plainLog(process.stderr));
  const publicAddress = new PublicAddress(publicUrl);

  const assets = await Assets.load();
  // A lone deck opens before the rooms do. One of several waits for its room to say which it is.
  let updateScreens: (cause: DeckUpdate['cause']) => Promise<void> = async () => {};
  let stepsNow = () => [1];
  const programme =
    deckPaths &&
    (await LocalProgramme.open(deckPaths, {
      ...options,
      secondScreen: options.secondScreen,
      stepsOnShow: () => stepsNow(),
      keepNotes: options.keepNotes ?? false,
      browser,
      snippetFiles: snippetFiles(assets),
      ...(options.redis && { tellPeers: (message) => bus?.publish('pictures', message) }),
      dataFolder,
      privateFolders: [dataFolder, stateFolder()].concat(options.tlsKey ?? []),
      mayReadNotes: (request): Promise<boolean> => holdsTicket(access, request),
      isStage: (request, response): Promise<boolean> => stageCookie.isStage(request, response),
      rootPath: () => publicAddress.rootPath,
      onChange: () => void updateScreens('save'),
      warn: (sentence) => log.warn(sentence),
    }));
  onClose(() => programme?.close());

  let cluster: Cluster | undefined;
  if (options.redis !== undefined) {
    cluster = await (await import('./rooms/cluster/cluster.js')).joinCluster(options.redis, log);
  }
  const store = cluster?.store ?? (await FileStore.open(dataFolder, log));
  onClose(() => store.close());

  const bus = cluster?.bus;
  const decks = new DeckKeeper(programme, hostedDeck);
  onClose(() => decks.close());
  const rooms = new RoomRegistry({ store, bus, expireAfterMs, decks });
  const deckSwitch = programme && new DeckSwitch(programme, rooms, decks);
  await deckSwitch?.start(
    () => updateScreens('switch'),
    (sentence) => log.warn(sentence),
  );
  const ownerKey = key ?? (await store.ownerKey(randomText()));
  const access = new Access(rooms, ownerKey, options.open ?? false);
  const stageCookie = new StageCookie(rooms, ownerKey);
  const counts = new AudienceCounts(rooms, bus);
  const metrics = new Metrics(log, rooms, counts);
  const pointers = new Pointers(bus);
  const participation = new Participation(rooms, log, bus);
  onClose(() => participation.close());
  const services: Services = {
    rooms,
    commandOrder: new CommandOrder(rooms),
    access,
    counts,
    pointers,
    olderPages: new OlderPages(),
    participation,
    metrics,
    publicAddress,
    bus,
    programme,
    deckSwitch,
    get deck() {
      return programme?.onShow;
    },
    hostedDeck,
  };
  stepsNow = () => stepsOnShow(services);
  onPresenter(services, () => services.deck?.pictures?.presenterConnected());
  bus?.on('pictures', (message) => services.deck?.pictures?.hear(message));

  const sockets = new SocketServer(metrics);
  onClose(() => sockets.close());
  await cluster?.connect(sockets.io);
  const multiplex = options.multiplex ?? false;
  const live = new LiveTransport(services, sockets);
  const plain = new PlainTransport(
    services,
    sockets,
    multiplex ? new MultiplexRelay(bus) : undefined,
  );
  const picarones = new PicaronesTransport(services);
  onClose(() => picarones.close());
  onClose(() => counts.close());
  onClose(startMaintenance(rooms, () => counts.connections.roomNames(), expireAfterMs, log));

  updateScreens = async (cause) => {
    const before = decks.served?.version;
    decks.readDeck();
    services.olderPages.deckSaved();
    await decks.updateRooms(rooms, { cause, hasPresenter: (room) => live.hasPresenter(room) });
    live.deckSaved(decks.served?.version !== before);
    plain.refreshAll();
  };
  // The deck may have been saved while the store was opening.
  decks.readDeck();
  await decks.updateRooms(rooms);
  await stopLeftTimers(rooms);

  // Strict, so that a deck's own folder of the same name is still served.
  const commandRoutes = Router({ strict: true, caseSensitive: true });
  const deckhand: Omit<Deckhand, 'close'> = {
    app: createApp({ services, sockets, assets, multiplex, commandRoutes }),
    attach(server) {
      publicAddress.server = server;
      onClose(routeUpgrades(server, publicAddress, sockets, picarones));
    },
    invite: async (role, room = programme?.room ?? '') =>
      invite(rooms, {
        room: schemas.parse(schemas.roomName, room, 'The room name'),
        role: schemas.parse(schemas.deviceRole, role, 'The role'),
        actor: OWNER,
        root: publicAddress.rootUrl(),
      }),
  };
  return { deckhand, services, programme, log, dataFolder, assets, commandRoutes };
}
