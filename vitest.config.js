import { defineConfig } from 'vitest/config';
import { QUICK, UNIT, WINE } from './test/suites.js';

const suite = (name, include, exclude = []) => ({
  extends: true,
  test: { name, include, exclude },
});

export default defineConfig({
  test: {
    globalSetup: ['test/support/build-first.ts'],
    // Tests wait for conditions. These only bound how long a broken one takes to say so.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 20_000, interval: 25 } },
    maxWorkers: 2,
    projects: [
      suite('unit', UNIT),
      suite('quick', QUICK),
      suite('slow', ['test/**/*.test.ts'], [...UNIT, ...QUICK, ...WINE, '**/node_modules/**']),
      ...(process.env.TEST_WINDOWS_NODE ? [suite('wine', WINE)] : []),
    ],
  },
});
