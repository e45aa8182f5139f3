import { generateKeyPairSync } from 'node:crypto';
import { linkSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { wholeDisksIn } from '../../server/decks/html/files/drives.js';
import { Throttle } from '../../server/decks/html/throttle.js';
import { tempFolder } from '../support/folders.js';
import { makeSymlink } from '../support/needs.js';
import { page, reveal, script, serve, serveIn, warningsOf } from './support.js';

const disk = vi.hoisted(() => ({ ignoresCase: false, reads: [] }));

/** As Linux shows a disk that ignores case: any spelling opens a file, and `realpath` keeps it. */
vi.mock('node:fs/promises', async (original) => {
  const real = await original();
  const stored = (path) => {
    if (!disk.ignoresCase || dirname(path) === path) return path;
    const folder = stored(dirname(path));
    const isIt = (name) => name.toLowerCase() === basename(path).toLowerCase();
    return join(folder, readdirSync(folder).find(isIt) ?? basename(path));
  };
  return {
    ...real,
    stat: async (path) => real.stat(stored(path)),
    readdir: async (path, options) => real.readdir(stored(path), options),
    readFile: async (path, options) => (
      disk.reads.push(path),
      real.readFile(stored(path), options)
    ),
    realpath: async (path) =>
      disk.ignoresCase ? real.stat(stored(path)).then(() => path) : real.realpath(path),
  };
});

test('keys and presenter notes are withheld even with the notes kept', async () => {
  const { privateKey } = generateKeyPairSync('ed25519');
  const pem = privateKey.export({ type: 'pkcs8', format: 'pem' });
  const files = {
    'talk.key': 'DER',
    privkey: pem,
    'tls.txt': pem,
    'talk.pdfpc': '',
    'given.js': '',
  };
  const folder = tempFolder({
    'index.html': page('<a href="talk.key">a</a>'),
    'a.txt': '',
    ...files,
  });
  const { status } = await serve(folder, {
    keepNotes: true,
    privateFolders: [join(folder, 'given.js')],
  });
  for (const name of Object.keys(files)) expect(await status(`/${name}`), name).toBe(404);
  expect(await status('/a.txt')).toBe(200);
});

describe('a file is the same file', () => {
  const FILES = {
    'index.html': reveal(
      '<section data-markdown="more.txt"></section><aside class="notes">SECRET</aside>',
    ),
    'more.txt': 'SHOWN\nNote: SECRET',
    'data/owner.json': 'SECRET',
  };

  test.for(['data', 'Data'])('in any case, with the data folder given as %s', async (data) => {
    const folder = tempFolder(FILES);
    disk.ignoresCase = true;
    onTestFinished(() => void (disk.ignoresCase = false));
    const { text, status } = await serve(folder, { privateFolders: [join(folder, data)] });
    expect(await text('/MORE.TXT')).toMatch(/^SHOWN\nNote:\s*$/);
    expect(await text('/INDEX.HTML')).toMatch(/data-deckhand.*"notes"><\/aside>/);
    for (const path of ['/DATA/owner.json', '/data/OWNER.json'])
      expect(await status(path)).toBe(404);
  });

  test('under a hard link', async () => {
    const folder = tempFolder(FILES);
    for (const name of Object.keys(FILES))
      linkSync(join(folder, name), join(folder, `${basename(name)}.csv`));
    const { text, status } = await serve(folder, { privateFolders: [join(folder, 'data')] });
    expect(await text('/more.txt.csv')).toMatch(/^SHOWN\nNote:\s*$/);
    expect(await text('/index.html.csv')).not.toContain('SECRET');
    expect(await status('/owner.json.csv')).toBe(404);
  });
});

describe('a deck among all of its speaker’s files', () => {
  const LOADED = {
    'talk.html': page(
      '<link rel="stylesheet" href="a.css"><a href="next.html">a</a><script>go(`slide${n}.html`)</script>',
    ),
    'a.css': 'p { background: url(img/a.png) }',
    'img/a.png': '',
    'next.html': reveal('<section data-markdown="next.md"></section>'),
    'next.md': '',
    'slide2.html': page('<img src="b.png">'),
    'b.png': '',
    'talk_files/libs/a.js': '',
  };
  const OTHERS = [
    'tax.pdf',
    'img/b.png',
    'bank.html',
    'slideshow.html',
    'Library/a.db',
    'AppData/a',
  ];

  function homeWith(place, more = {}) {
    const files = Object.entries({
      ...LOADED,
      ...Object.fromEntries(OTHERS.map((name) => [name, ''])),
    });
    const home = tempFolder({
      ...Object.fromEntries(files.map(([name, text]) => [join(place, name), text])),
      ...more,
    });
    vi.stubEnv('HOME', home).stubEnv('USERPROFILE', home).stubEnv('XDG_CONFIG_HOME', '');
    onTestFinished(() => void vi.unstubAllEnvs());
    return home;
  }

  test.for([
    '',
    'Desktop',
    'Documents',
    'Downloads',
    'OneDrive/Desktop',
    'OneDrive - Uni/Bureau',
    'Hämtningar',
    'Library/CloudStorage/Dropbox-Personal',
    'Library/CloudStorage/GoogleDrive-a@b.c/Mano diskas',
    'Library/CloudStorage/GoogleDrive-a@b.c/Geteilte Ablagen/Team',
    'Dropbox (Personal)',
    'iCloudDrive',
    'Box',
    'Meine Ablage',
  ])('in ~/%s gets only what it loads, and a warning', async (place) => {
    const home = homeWith(place, {
      '.config/user-dirs.dirs': 'XDG_DOWNLOAD_DIR="$HOME/Hämtningar"',
    });
    const { status, deck } = await serve(join(home, place, 'talk.html'));
    for (const name of Object.keys(LOADED)) expect(await status(`/${name}`), name).toBe(200);
    for (const name of OTHERS) expect(await status(`/${name}`), name).toBe(404);
    expect(warningsOf(deck)).toEqual([expect.stringMatching(/only the files that it names/)]);
  });

  test.for(['System Volume Information/a', '.Trashes/a', '.dropbox'])(
    'also in any folder with %s, but not below it',
    async (mark) => {
      const home = homeWith('stick', {
        [`stick/${mark}`]: '',
        'stick/a/index.html': 'A',
        'stick/a/b.png': '',
      });
      expect(await (await serve(join(home, 'stick/talk.html'))).status('/tax.pdf')).toBe(404);
      expect(await (await serve(join(home, 'stick/a'))).status('/b.png')).toBe(200);
    },
  );

  test('a mounted disk is a drive, and a folder mounted into a container is not', () => {
    const table = '1 0 8:1 / /mnt/my\\040stick rw - vfat\n2 0 8:2 /home/a/talk /deck rw - ext4\n';
    expect(wholeDisksIn(table)).toEqual(['/mnt/my stick']);
  });

  test('also where Desktop is a link', async () => {
    const home = homeWith('synced');
    makeSymlink('synced', join(home, 'Desktop'));
    expect(await (await serve(join(home, 'Desktop/talk.html'))).status('/tax.pdf')).toBe(404);
  });

  test('with the home as its root is warned, and programs’ data stays in', async () => {
    const root = homeWith('');
    const { status, deck } = await serve(join(root, 'talk.html'), { root });
    expect([await status('/tax.pdf'), await status('/Library/a.db')]).toEqual([200, 404]);
    expect(warningsOf(deck)).toEqual([expect.stringMatching(/Viewers can fetch other files/)]);
  });

  test('does not open all Markdown by a computed name', async () => {
    const talk = script('["intro"].map((name) => fetch(name + ".md" + location.search))');
    const files = {
      'Documents/talk.html': talk,
      'Documents/intro.md': '',
      'Documents/diary.md': '',
    };
    const { status } = await serveIn(files, 'Documents/talk.html');
    expect([await status('/intro.md'), await status('/diary.md')]).toEqual([200, 404]);
  });
});

describe("a viewer's request", () => {
  test('for a stray page unlocks nothing', async () => {
    const { status } = await serveIn(
      {
        'talk/index.html': page('<img src="../a.png">'),
        'talk/any.html': script('remark.create({ sourceUrl: location.search.slice(1) })'),
        'talk/one.html': reveal(
          '<section data-markdown="a.md"></section><img src="../b.png"><a href="a.zip">',
        ),
        ...{ 'talk/a.md': '', 'talk/a.zip': '', 'a.png': '', 'b.png': '' },
      },
      'talk',
    );
    for (const name of ['any.html', 'one.html']) expect(await status(`/talk/${name}`)).toBe(200);
    for (const path of ['/talk/a.md', '/talk/a.zip', '/b.png'])
      expect(await status(path), path).toBe(404);
  });

  test("doesn't make a stray file's save reload the hall", async () => {
    const strays = { 'tool.js': '', 'old.css': '', 'old.html': reveal('') };
    const { get, folder, changes, warned } = await serve({ 'index.html': page(''), ...strays });
    for (const name of Object.keys(strays)) await get(`/${name}`);
    for (const name of Object.keys(strays)) writeFileSync(join(folder, name), 'saved');
    // A second deck, whose one reload takes as long as a wrong one of the first would.
    const clock = await serve({ 'index.html': page('') });
    for (const round of [1, 2]) {
      writeFileSync(join(clock.folder, 'index.html'), page(round));
      await expect.poll(() => clock.changes).toHaveLength(round);
    }
    expect([changes, warned]).toEqual([[], []]);
  });

  test('reads no file a second time, however it is spelled', async () => {
    const { get } = await serve({
      'index.html': reveal('<section data-markdown="a.md"></section><script src="a.js"></script>'),
      ...{ 'a.md': '', 'a.js': '', 'stray.html': page(''), 'stray.json': '', 'hidden.md': '' },
    });
    const paths = ['', 'a.md', 'a.js', 'stray.html', 'stray.json', 'hidden.md', '3', 'a/b/3'];
    for (const path of paths) await get(`/${path}`);
    disk.reads.length = 0;
    for (const path of paths) await get(`///${path}?again`, { 'Accept-Encoding': 'br, gzip' });
    expect(disk.reads).toEqual([]);
  });

  test('for pages that take long is made to wait, and a crowd of them is turned away', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const throttle = new Throttle();
    await throttle.run(async () => vi.advanceTimersByTime(60_000));
    const job = vi.fn(async () => {});
    const crowd = Array.from({ length: 51 }, () => throttle.run(job));
    await expect(crowd.at(-1)).rejects.toMatchObject({ status: 503 });
    await new Promise(setImmediate);
    expect(job).not.toHaveBeenCalled();
  });
});
