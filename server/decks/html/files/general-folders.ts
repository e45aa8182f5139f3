import { readFile, realpath } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { isTopOfDrive } from './drives.js';
import { isInside } from './paths.js';

const USUAL = ['Desktop', 'Documents', 'Downloads'];
/** OneDrive gives these folders names in the user's language, which Windows itself doesn't. */
const TRANSLATED =
  /^(desktop|documents|downloads|bureau|bureaublad|escritorio|área de trabalho|pulpit|skrivbord|рабочий стол|デスクトップ|桌面|바탕 화면|dokumente?|dokumenty|documentos|documenti|documenten|документы|ドキュメント|文档|문서)$/i;
/** Matches any user's home folder, including a Windows one as WSL sees it. */
const ANY_HOME = /^(\/home|(\/mnt\/[a-z]|[a-z]:)?[\\/]Users)[\\/][^\\/]+$/i;

/**
 * Whether a folder holds all kinds of things, as Downloads does, rather than one talk. `folder`
 * must be a true path, with its links resolved.
 */
export async function isGeneralFolder(folder: string): Promise<boolean> {
  const [name, parent] = [basename(folder), dirname(folder)];
  if (USUAL.includes(name) || ANY_HOME.test(folder)) return true;
  const home = await truePath(homedir());
  const isHome = (path: string) => path === home || ANY_HOME.test(path);
  if (isInside(folder, home) || (await isTopOfDrive(folder, isHome))) return true;
  const isTranslated = TRANSLATED.test(name.normalize());
  if (isTranslated && (isHome(parent) || (await isTopOfDrive(parent, isHome)))) return true;
  const others = [
    tmpdir(),
    ...USUAL.map((usual) => join(home, usual)),
    ...(await xdgFolders(home)),
  ];
  return (await Promise.all(others.map(truePath))).includes(folder);
}

const truePath = (path: string) => realpath(path).catch(() => path);

/** Linux desktops keep their translated names in this file. */
async function xdgFolders(home: string): Promise<string[]> {
  const file = join(process.env.XDG_CONFIG_HOME || join(home, '.config'), 'user-dirs.dirs');
  const settings = await readFile(file, 'utf8').catch(() => '');
  return [...settings.matchAll(/^XDG_(?:DESKTOP|DOCUMENTS|DOWNLOAD)_DIR="(.+)"/gm)].map(
    ([, path = '']) => path.replace('$HOME', () => home),
  );
}
