/** These two are kept apart from `LIMITS`, so that client.js needn't carry the whole table. */
export const TITLE_LENGTH = 300;
export const NOTES_LENGTH = 50_000;

/** Every bound the server enforces. docs/security.md explains them. */
export const LIMITS = {
  roomNameLength: 200,
  deviceNameLength: 60,
  urlLength: 2_000,
  idempotencyKeyLength: 200,
  step: 1_000_000,

  socketMessageBytes: 64 * 1024,
  /** Per connection: messages a second, and how many may come at once. */
  viewerRate: { perSecond: 100, burst: 500 },
  presenterRate: { perSecond: 1_000, burst: 10_000 },
  /** Refused messages in a row, after which a connection is dropped. */
  strikes: 20,
  /** Unsent data after which a reader counts as stalled. A remote must take a whole outline. */
  viewerBacklogBytes: 1024 * 1024,
  presenterBacklogBytes: 16 * 1024 * 1024,

  /** The owner may always add one more. */
  storedRooms: 2_000,
  connections: 50_000,
  /** On top of `connections`, so that a full hall never shuts out its speaker. */
  presenterConnections: 2_000,
  /** Guest rooms are those the owner has never used or invited anyone to. These bound them together. */
  guestRooms: 1_000,
  guestRoomConnections: 10_000,
  guestRoomsWithContent: 25,
  multiplexTalks: 200,
  /** Per room. Older ones are forgotten. */
  idempotencyKeys: 1_000,
  invitationsPerRoom: 100,
  devicesPerRoom: 50,
  pointersPerRoom: 100,
  /** How many ranges of steps that were jumped over a room remembers. */
  skippedRanges: 20,
  /** How many linked decks a room keeps the place of, after the stage has left them. */
  linkedDecks: 8,
  /** Decks that a room has shown before, whose step, ink and timer it keeps. A guest room keeps fewer. */
  earlierDecks: 100,
  earlierDecksOfGuest: 2,
  /** How many earlier runs of one deck a room keeps. */
  earlierRuns: 200,
  earlierRunsOfGuest: 3,

  commandBytes: 4 * 1024 * 1024,
  slides: 10_000,
  stepsPerSlide: 1_000,
  titleLength: TITLE_LENGTH,
  notesLength: NOTES_LENGTH,

  pointsPerStroke: 2_000,
  /** Each board counts as a slide of its own. */
  strokesPerSlide: 2_000,
  pointsPerSlide: 20_000,
  inkedSlides: 2_000,
  pointsPerRoom: 500_000,
  boardsPerSlide: 99,
  strokeWidth: 1_000,
  liveStrokesPerRoom: 20,
  zoomScale: 8,
} as const;

export const TIMING = {
  /** Together these notice a silent link within 10 s. */
  pingIntervalMs: 5_300,
  pingTimeoutMs: 4_000,
  /** A command that can't be delivered in this time is dropped. */
  commandLifeMs: 4_000,
  /** Two remotes that tap the same way within this time meant the same move. */
  sameMoveMs: 500,
  pairingLifeMs: 15 * 60_000,
} as const;
