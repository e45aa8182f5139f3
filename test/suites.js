/** Which files each command runs. A file that is not named here runs with `npm run test:all`. */
const files = (names) => names.map((name) => `test/${name}.test.ts`);

/** `npm run test:unit`: no browser and no other program. */
export const UNIT = files([
  'room/*',
  'routes/actions',
  'routes/pairing',
  'sockets/*',
  'transports/live',
  'transports/plain',
  'cli/addresses',
  'cli/atomic-write',
  'cli/banner',
  'participation/polls',
  'participation/questions',
  'serving/loads',
  'serving/locate',
  'serving/private',
  'serving/page-series',
  'serving/notes-styles',
  'serving/large-page',
]);

/** `npm test` runs these too: the command, the remote and one deck of each kind, in a real browser. */
export const QUICK = files([
  'check/quick',
  'cli/command',
  'cli/ports',
  'cli/start-page',
  'cluster/stores',
  'engines/quick',
  'participation/durability',
  'participation/grammar',
  'pdf/quick',
  'programme/added',
  'promises/crash',
  'promises/rights',
  'promises/secrets',
  'remote/pad',
  'serving/demo',
  'serving/files',
  'serving/notes',
  'serving/page',
]);

/** Only `.ci/windows` runs these. */
export const WINE = files(['wine/*']);
