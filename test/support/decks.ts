/** The sample decks in test/decks/, each made into a folder such as a speaker would have. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { CACHE } from '../../scripts/debian.mjs';
import { needDebianPackage, needTool } from './needs.js';
import { onScreen } from './on-screen.mjs';

const SOURCES = fileURLToPath(new URL('../decks', import.meta.url));
const ENGINES = fileURLToPath(new URL('../engines', import.meta.url));
const BUILT = join(CACHE, 'decks');

/** Each deck's next key, what each step shows, the engine's files it needs and how it is built. */
export const DECKS = JSON.parse(fs.readFileSync(join(SOURCES, 'manifest.json'), 'utf8'));

export const enginePath = (path) => join(ENGINES, 'node_modules', path);

/** The markers on screen at each step, from step 1. */
export const viewsOf = (name) => DECKS[name].views;

/** The markers on a page's or frame's screen, such as `BUILD-2-1 SLIDE-2`; null during a reload. */
export const shownOn = (page) =>
  page.evaluate(onScreen).catch((error) => {
    if (/context was destroyed|navigat|createTreeWalker/.test(error.message)) return null;
    throw error;
  });

/** `lib/X` is in the npm package X, and `deb/X` in the Debian package X. */
function locate(path) {
  const [kind, name, ...rest] = path.split('/');
  return join(kind === 'deb' ? needDebianPackage(name) : enginePath(name), ...rest);
}

async function build(name, folder) {
  const { files = [], build: command, output } = DECKS[name];
  fs.cpSync(join(SOURCES, name), folder, { recursive: true });
  for (const path of files) {
    fs.cpSync(locate(path), join(folder, path), { recursive: true, dereference: true });
  }
  if (!command) return folder;
  const [tool, ...args] = command.split(' ');
  const packages = join(folder, 'node_modules');
  // On Windows a junction needs no rights, and a package's command is a batch file.
  fs.symlinkSync(fs.realpathSync(enginePath('')), packages, 'junction');
  const program = tool === 'pandoc' ? needTool(tool) : enginePath(`.bin/${tool}`);
  const shell = process.platform === 'win32';
  await promisify(execFile)(shell ? `"${program}"` : program, args, { cwd: folder, shell });
  fs.unlinkSync(packages);
  return join(folder, output ?? '');
}

function fingerprint(name) {
  const hash = createHash('sha256').update(JSON.stringify(DECKS[name]));
  for (const file of fs.readdirSync(join(SOURCES, name))) {
    hash.update(fs.readFileSync(join(SOURCES, name, file)));
  }
  return hash.digest('hex').slice(0, 12);
}

/** A folder with the deck's index.html and its engine, and no tag. It is shared: don't change it. */
export async function deckFolder(name) {
  if (!DECKS[name]) throw new Error(`test/decks/manifest.json has no deck "${name}".`);
  const folder = join(BUILT, fingerprint(name), name);
  if (fs.existsSync(folder)) return folder;
  fs.mkdirSync(dirname(folder), { recursive: true });
  const workshop = fs.mkdtempSync(`${folder}-`);
  try {
    fs.renameSync(await build(name, join(workshop, name)), folder);
  } catch (error) {
    // Another test file may have finished the same deck first.
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(workshop, { recursive: true, force: true });
  }
  return folder;
}
