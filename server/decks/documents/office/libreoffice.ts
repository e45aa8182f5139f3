/** Finds and runs LibreOffice. */
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join, parse } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startProgram } from '../../../common/child-processes.js';
import { errorMessage, SetupError } from '../../../common/errors.js';
import { printable, quoted } from '../../../common/text.js';
import { afterAwakeTime } from '../awake-timer.js';
import type { OfficeFile } from './types.js';

const CONVERT_MINUTES = 5;

/** Its installers for macOS and Windows don't add it to PATH. */
function usualFolders(): string[] {
  const bundle = 'Applications/LibreOffice.app/Contents/MacOS';
  if (process.platform === 'darwin') return [join('/', bundle), join(homedir(), bundle)];
  return [process.env.ProgramFiles, process.env['ProgramFiles(x86)']].flatMap((folder) =>
    folder ? join(folder, 'LibreOffice/program') : [],
  );
}

export function findLibreOffice(): string | undefined {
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

/** Converts a file that is in a temporary folder, and returns the path of the result beside it. */
export async function runLibreOffice(
  { path, name }: OfficeFile,
  format: 'pdf' | 'odp',
  signal: AbortSignal,
): Promise<string> {
  const program = findLibreOffice();
  if (!program) {
    throw new SetupError(
      `${quoted(name)} needs LibreOffice, which was not found: install it, or export the slides as a PDF.`,
    );
  }
  signal.throwIfAborted();
  const folder = dirname(path);
  const output = join(folder, format);
  // With the user's own profile, a LibreOffice that is open would be handed the job, and drop it.
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, 'profile')).href}`;
  const flags = [profile, '--headless', '--norestore', '--convert-to', format, '--outdir', output];
  // LibreOffice keeps copies of the deck in the temporary folder, and leaves them if it is killed.
  const env = { ...process.env, TMPDIR: folder, TMP: folder, TEMP: folder };
  const { child, kill } = startProgram(program, [...flags, path], { stdio: 'ignore', env });
  let wasStopped = false;
  const stop = () => {
    wasStopped = true;
    kill();
  };
  const cancelTimeout = afterAwakeTime(CONVERT_MINUTES * 60_000, stop);
  signal.addEventListener('abort', stop);
  const failure = await once(child, 'exit').then(
    ([code]) =>
      wasStopped ? `it took over ${CONVERT_MINUTES} minutes` : code ? `exit code ${code}` : '',
    (error: unknown) => printable(errorMessage(error)),
  );
  cancelTimeout();
  signal.removeEventListener('abort', stop);

  const result = join(output, `${parse(path).name}.${format}`);
  if (!failure && existsSync(result)) return result;
  throw new SetupError(
    `LibreOffice could not convert ${quoted(name)} (${failure || 'is Impress installed?'}): export the slides as a PDF.`,
  );
}
