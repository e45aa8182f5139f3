/**
 * Recognises the top folder of a disk or of a cloud drive. It asks the system where its drives are,
 * and looks for the files that systems and sync programs leave there. It also knows the usual names
 * of such folders.
 */
import { exec } from 'node:child_process';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { promisify } from 'node:util';

/** Where systems put one folder for each drive, whoever provides it. */
const DRIVE_PLACE =
  /\/(Library\/(CloudStorage|Mobile Documents)|Volumes|gvfs)\/[^/]+$|^(\/run)?\/media(\/[^/]+){1,2}$/;
const DISK_MARK =
  /^(System Volume Information|\$RECYCLE\.BIN|\.Trash(es|-\d+)?|\.Spotlight-V100|\.fseventsd|lost\+found|LOST\.DIR)$/i;
/**
 * The files that Dropbox, Google Drive, OneDrive, Nextcloud, Syncthing, MEGA and Synology Drive
 * leave at the top of a synced folder.
 */
const SYNC_MARK =
  /^\.(dropbox(\.cache)?|tmp\.drive(down|up)load|849C9593-[\dA-F-]+|_?sync_\w+\.db|(own|next)cloudsync\.log|stfolder|debris|SynologyWorkingDirectory)$/i;
const GOOGLE_MARK = /^\.(shortcut-targets|file-revisions)-by-id$/;
const GOOGLE_ACCOUNT = /^(GoogleDrive(-.+)?|google-drive:.+)$/;

/** Programs add the account, as in "Dropbox (Personal)" and "OneDrive - Contoso". */
const ACCOUNT = / ?\(.*\)$| - .*|-\S*@\S*$|(?<=^(OneDrive|Dropbox|Box))-\p{Lu}.*/u;
const PROVIDER = /^(OneDrive|Dropbox|Google ?Drive|iCloud ?Drive|com~apple~CloudDocs)$/i;
/** In a home folder, such a name is enough: Box, Nextcloud, pCloudDrive, MEGA, "Acme Dropbox". */
const PROVIDER_IN_HOME =
  /(drive|cloud|sync|dropbox|\.disk)\d?$|^(box|mega|seafile|tresorit|koofr|creative cloud files)$/i;
const MY_DRIVE =
  /^(My Drive|Meine Ablage|Mon (Drive|disque)|Mi unidad|La meva unitat|Il mio Drive|Meu Drive|O meu disco|Mijn Drive|Min (enhet|disk)|Mit drev|Oma Drive|M[óůô]j d[yi]sk|Moj disk|Saját meghajtó|Drive-ul meu|Drive'ım|Drive Saya|Drive của tôi|Мой диск|Мій диск|Моят диск|Το Drive μου|האחסון שלי|ملفاتي|मेरी ड्राइव|ไดรฟ์ของฉัน|マイドライブ|내 드라이브|我的云端硬盘|我的雲端硬碟)$/i;

const nameOf = (folder: string) => basename(folder).normalize().replace(ACCOUNT, '');
const namesIn = (folder: string) => readdir(folder).catch((): string[] => []);

/** `folder` must be a true path, with its links resolved. */
export async function isTopOfDrive(folder: string, isHome: (path: string) => boolean) {
  const [name, parent] = [nameOf(folder), dirname(folder)];
  if (parent === folder || DRIVE_PLACE.test(folder)) return true;
  if (PROVIDER.test(name) || MY_DRIVE.test(name)) return true;
  if (isHome(parent) && (PROVIDER_IN_HOME.test(name) || basename(folder).includes('@')))
    return true;
  const isMark = (entry: string) => DISK_MARK.test(entry) || SYNC_MARK.test(entry);
  return (
    (await namesIn(folder)).some(isMark) ||
    (await isGoogleDrive(folder)) ||
    (await isMountPoint(folder)) ||
    (await windowsSyncRoots()).includes(folder.toLowerCase())
  );
}

/** An account holds "My Drive" and "Shared drives" in the user's language, and the latter holds more drives. */
async function isGoogleDrive(folder: string): Promise<boolean> {
  const isAccount = async (path: string) =>
    GOOGLE_ACCOUNT.test(basename(path)) ||
    (await namesIn(path)).some((entry) => GOOGLE_MARK.test(entry));
  const parent = dirname(folder);
  if (await isAccount(folder)) return true;
  if (MY_DRIVE.test(nameOf(parent))) return false;
  return (await isAccount(parent)) || isAccount(dirname(parent));
}

async function isMountPoint(folder: string): Promise<boolean> {
  const table = await readFile('/proc/self/mountinfo', 'utf8').catch(() => undefined);
  if (table !== undefined) return wholeDisksIn(table).includes(folder);
  const deviceOf = async (path: string) => (await stat(path).catch(() => undefined))?.dev;
  return (await deviceOf(folder)) !== (await deviceOf(dirname(folder)));
}

/** Reads Linux's table of mounts. One folder that is mounted alone, as into a container, is no drive. */
export function wholeDisksIn(mountInfo: string): string[] {
  return mountInfo.split('\n').flatMap((line) => {
    const [, , , source, place = ''] = line.split(' ');
    const unescape = (_: string, octal: string) => String.fromCharCode(parseInt(octal, 8));
    return source === '/' ? place.replace(/\\(\d{3})/g, unescape) : [];
  });
}

const SYNC_ROOTS = String.raw`HKLM\SOFTWARE\Microsoft\Windows\CurrentVersion\Explorer\SyncRootManager`;
let syncRoots: Promise<string[]> | undefined;

/** Every cloud drive that Explorer shows is registered there. The paths are in lower case. */
function windowsSyncRoots(): Promise<string[]> {
  if (process.platform !== 'win32') return Promise.resolve([]);
  const query = `chcp 65001 >nul & reg query ${SYNC_ROOTS} /s`;
  return (syncRoots ??= promisify(exec)(query, { timeout: 3000, windowsHide: true }).then(
    ({ stdout }) =>
      [...stdout.matchAll(/^\s+S-1-[\d-]+\s+REG_SZ\s+(.*[^\s\\])/gm)].map(([, path = '']) =>
        path.toLowerCase(),
      ),
    () => [],
  ));
}
