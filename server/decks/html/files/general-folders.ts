import { readFile, realpath } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { isInside } from './paths.js';

const USUAL = ['Desktop', 'Documents', 'Downloads'];
/** OneDrive, unlike Windows itself, names them in the user's language. */
const TRANSLATED =
  /^(desktop|documents|downloads|bureau|bureaublad|escritorio|área de trabalho|pulpit|skrivbord|рабочий стол|デスクトップ|桌面|바탕 화면|dokumente?|dokumenty|documentos|documenti|documenten|документы|ドキュメント|文档|문서)$/i;
const CLOUD_DRIVE = /^(OneDrive( ?- ?.+)?|Dropbox|Google Drive|My Drive|com~apple~CloudDocs)$/i;
/** Also someone's Windows home, as WSL sees it. */
const ANY_HOME = /^(\/home|(\/mnt\/[a-z]|[a-z]:)?[\\/]Users)[\\/][^\\/]+$/i;

/** Whether a folder is where people keep everything, and not one talk. Give its true path. */
export async function isGeneralFolder(folder: string): Promise<boolean> {
  const [name, parent] = [basename(folder), dirname(folder)];
  if (USUAL.includes(name) || CLOUD_DRIVE.test(name) || ANY_HOME.test(folder)) return true;
  const home = await truePath(homedir());
  if (parent === folder || isInside(folder, home)) return true;
  const isPersonal = parent === home || ANY_HOME.test(parent) || CLOUD_DRIVE.test(basename(parent));
  if (isPersonal && TRANSLATED.test(name.normalize())) return true;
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
