import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** A folder for this test, holding `files`: `{ 'img/a.png': textOrBytes }`. */
export function tempFolder(files = {}) {
  // The true path, since macOS reaches its temporary folder by a link, and Windows by a short name.
  const folder = mkdtempSync(join(realpathSync.native(tmpdir()), 'deckhand-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
