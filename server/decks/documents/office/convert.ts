import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startProgram } from '../../../common/child-processes.js';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { printable, quoted } from '../../../common/text.js';
import { afterAwakeTime } from '../awake-timer.js';
import { Thread } from '../thread.js';
import type { OfficeCalls } from './types.js';

const READ_MS = 60_000;
const CONVERT_MINUTES = 5;

/** Its installers for macOS and Windows don't add it to PATH. */
function usualFolders(): string[] {
  const bundle = 'Applications/LibreOffice.app/Contents/MacOS';
  if (process.platform === 'darwin') return [join('/', bundle), join(homedir(), bundle)];
  return [process.env.ProgramFiles, process.env['ProgramFiles(x86)']].flatMap((folder) =>
    folder ? join(folder, 'LibreOffice/program') : [],
  );
}

function findLibreOffice(): string | undefined {
  for (const folder of [...(process.env.PATH ?? '').split(delimiter), ...usualFolders()]) {
    try {
      const name = readdirSync(folder).find((name) =>
        /^(soffice(\.com)?|libreoffice[\d.]*)$/.test(name),
      );
      if (name) return join(folder, process.platform === 'win32' ? 'soffice.com' : name);
    } catch {
      // PATH often names folders that don't exist.
    }
  }
  return undefined;
}

/** `path` is a copy in a folder of its own, which gets the PDF too. `name` is for messages. */
export async function convertOffice(path: string, name: string, signal: AbortSignal) {
  const reader = new Thread<OfficeCalls>('office/worker.js');
  const slides = await reader.call('read', { path, name }, READ_MS).finally(() => reader.close());

  const program = findLibreOffice();
  if (!program) {
    throw new SetupError(
      `${quoted(name)} needs LibreOffice, which was not found: install it, or export the slides as a PDF.`,
    );
  }
  const folder = dirname(path);
  // With the user's own profile, a LibreOffice that is open would be handed the job, and drop it.
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile')).href}`;
  const flags = [profile, '--headless', '--norestore', '--convert-to', 'pdf', '--outdir', folder];
  signal.throwIfAborted();
  // LibreOffice keeps copies of the deck in the temporary folder, and leaves them if it is killed.
  const env = { ...process.env, TMPDIR: folder, TMP: folder, TEMP: folder };
  const { child, kill: killProgram } = startProgram(program, [...flags, path], {
    stdio: 'ignore',
    env,
  });
  let wasKilled = false;
  const kill = () => {
    wasKilled = true;
    killProgram();
  };
  const cancelTimeout = afterAwakeTime(CONVERT_MINUTES * 60_000, kill);
  signal.addEventListener('abort', kill);
  const failure = await once(child, 'exit').then(
    ([code]) =>
      wasKilled ? `it took over ${CONVERT_MINUTES} minutes` : code ? `exit code ${code}` : '',
    (error: unknown) => printable(errorMessage(error)),
  );

  cancelTimeout();
  signal.removeEventListener('abort', kill);

  const pdfPath = join(folder, `${parse(path).name}.pdf`);
  if (!failure && existsSync(pdfPath)) return { pdfPath, slides };
  throw new SetupError(
    `LibreOffice could not convert ${quoted(name)} (${failure || 'is Impress installed?'}): export the slides as a PDF.`,
  );
}
