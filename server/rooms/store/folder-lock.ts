import { once } from 'node:events';
import { readFile, realpath, rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { hash, randomText } from '../../common/secrets.js';
import { errorCode, SetupError } from '../../common/errors.js';
import { quoted } from '../../common/text.js';
import { writeAtomically } from '../../common/atomic-write.js';

export interface FolderLock {
  /** True when a server that the lock couldn't see, in another container or host, took the folder. */
  wasTakenOver(): Promise<boolean>;
  release(): void;
}

/** The lock is a listening socket, which the system frees the moment its process dies. */
export async function lockFolder(folder: string): Promise<FolderLock> {
  const address = lockAddress(await realpath(folder).catch(() => resolve(folder)));
  const server = createServer((socket) => socket.destroy()).unref();
  if (!(await tryListen(server, address)) && !(await takeAbandoned(server, address))) {
    throw new SetupError(
      `Another Deckhand is using the data folder ${quoted(folder)}; stop it, or give this one its own with --data.`,
    );
  }

  const marker = join(folder, 'in-use');
  const mine = randomText();
  const marked = await writeAtomically(marker, mine).then(
    () => true,
    () => false,
  );
  return {
    wasTakenOver: async () => marked && (await readFile(marker, 'utf8').catch(() => mine)) !== mine,
    release: () => void server.close(),
  };
}

function lockAddress(folder: string): string {
  const name = `deckhand-${hash(folder).slice(0, 24)}`;
  // Node 20 pads the name to the full 108 bytes and later versions don't, so it is padded here for
  // servers on different versions to use the same lock.
  if (process.platform === 'linux') return `\0${name}`.padEnd(108, '\0');
  return process.platform === 'win32' ? `\\\\.\\pipe\\${name}` : join(tmpdir(), name);
}

async function tryListen(server: Server, address: string): Promise<boolean> {
  try {
    await once(server.listen(address), 'listening');
    return true;
  } catch (error) {
    // Where no socket can be made at all, the marker file is the only guard.
    return errorCode(error) !== 'EADDRINUSE';
  }
}

/**
 * Tries again for a moment. The lock's holder may have just died or, on macOS, may have left its
 * socket file behind.
 */
async function takeAbandoned(server: Server, address: string): Promise<boolean> {
  for (let attempt = 0; attempt < 5; attempt++) {
    if (address.startsWith('/') && !(await answers(address))) await rm(address, { force: true });
    if (await tryListen(server, address)) return true;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  return false;
}

async function answers(address: string): Promise<boolean> {
  const socket = connect(address);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
