/** Every bound the server enforces. docs/security.md explains them. */
export const LIMITS = {
  roomNameLength: 200,
  deviceNameLength: 60,
  urlLength: 2_000,
  idempotencyKeyLength: 200,
  step: 1_000_000,

  socketMessageBytes: 64 * 1024,
  /** Per connection. A finger on a 120 Hz screen stays well below it. */
  messagesPerSecond: 300,
  /** Refused messages in a row, after which a connection is dropped. */
  strikes: 20,
  /** Unsent bytes after which a reader counts as stalled. */
  backlogBytes: 1024 * 1024,

  /** Rooms that a presenter has used, which are stored. */
  storedRooms: 2_000,
  /** Rooms that only viewers have joined, which live in memory until they leave. */
  emptyRooms: 1_000,
  connections: 50_000,
  /** Of those, in rooms that no presenter has used. */
  emptyRoomConnections: 10_000,
  devicesPerRoom: 50,
  pointersPerRoom: 100,

  commandBytes: 4 * 1024 * 1024,
  slides: 10_000,
  stepsPerSlide: 1_000,
  titleLength: 300,
  notesLength: 50_000,

  pointsPerStroke: 2_000,
  pointsPerSlide: 20_000,
  pointsPerRoom: 500_000,
  zoomScale: 8,
} as const;

export const TIMING = {
  /** Together these notice a silent link within 9 s. */
  pingIntervalMs: 5_000,
  pingTimeoutMs: 4_000,
  /** A command that can't be delivered in this time is dropped. */
  commandLifeMs: 4_000,
  pairingLifeMs: 15 * 60_000,
} as const;
