import { createRequire } from 'node:module';
import { dirname } from 'node:path';

const require = createRequire(import.meta.url);

/** Found by the package's own name, so it is the same from the source and from dist/. */
export const PACKAGE_ROOT = dirname(require.resolve('deckhand/package.json'));
export const VERSION = (require('deckhand/package.json') as { version: string }).version;
