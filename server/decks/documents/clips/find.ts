/** Finds the files of the clips that a deck names, and says which of them can't be played. */
import { realpath, stat } from 'node:fs/promises';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unescape } from 'node:querystring';
import type { PageClip } from '../../../../protocol/pdf-deck.js';
import type { Advice } from '../../../common/advice.js';
import { printable, quoted } from '../../../common/text.js';
import type { Page } from '../pages.js';
import { numbered } from '../wording.js';
import { doubtfulCodec, mediaTypeOf } from './formats.js';

const CONVERT = 'convert it to MP4 with H.264 video and AAC sound';

export interface Clips {
  /** The clips of each step. */
  byStep: PageClip[][];
  /** The path of each file, by its name in the version's folder. Nothing else is served. */
  files: Map<string, string>;
  /** Differs when one of the linked files does. */
  stamp: string;
  advice: Advice[];
}

/** What is wrong with a clip. The sentence is completed with where the clip is. */
interface Fault {
  clip: string;
  fault: string;
  fix: string;
}

/** `unpacked` is the folder with an office file's own clips. */
export async function findClips(
  steps: Page[],
  deckPath: string,
  unpacked: string | undefined,
): Promise<Clips> {
  const clips: Clips = { byStep: [], files: new Map(), stamp: '', advice: [] };
  const found = new Map<string, { name?: string; fault?: Fault | undefined; numbers: number[] }>();

  async function find(file: string | undefined, isLinked: boolean) {
    const { path, fault } = await examine(file, isLinked ? undefined : unpacked, dirname(deckPath));
    if (!path) return { fault };
    const name = `clip-${clips.files.size + 1}${extname(path).toLowerCase()}`;
    clips.files.set(name, path);
    if (isLinked)
      clips.stamp += await stat(path).then(({ size, mtimeMs }) => `${size} ${mtimeMs} `);
    return { name, fault };
  }

  for (const { namedClips, number } of steps) {
    const playable: PageClip[] = [];
    for (const { file, isLinked = true, ...placement } of namedClips) {
      const key = `${isLinked} ${file}`;
      const clip = found.get(key) ?? { ...(await find(file, isLinked)), numbers: [] };
      found.set(key, clip);
      clip.numbers.push(number);
      const [type] = mediaTypeOf(clip.name ?? '')?.split('/') ?? [];
      // Beamer's \movie and a link around it can name the same clip.
      if (!clip.name || (isLinked && playable.some(({ src }) => src === clip.name))) continue;
      playable.push({
        ...placement,
        src: clip.name,
        kind: type === 'image' ? 'gif' : type === 'audio' ? 'audio' : 'video',
      });
    }
    clips.byStep.push(playable);
  }
  const unit = unpacked ? 'slide' : 'page';
  for (const { fault, numbers } of found.values()) {
    if (fault)
      clips.advice.push({
        what: `${fault.clip} on ${numbered(unit, numbers)} ${fault.fault}`,
        fix: fault.fix,
      });
  }
  return clips;
}

async function examine(
  file: string | undefined,
  unpacked: string | undefined,
  deckFolder: string,
): Promise<{ path?: string; fault?: Fault }> {
  const clip = unpacked || !file ? 'The clip' : `The clip ${quoted(file)}`;
  const refuse = (fault: string, fix: string) => ({ fault: { clip, fault, fix } });
  if (!file)
    return refuse(
      "is inside the PDF, from where it can't be played",
      'put it beside the PDF, and name it with \\movie',
    );
  if (/^https?:/i.test(file))
    return refuse('is on the web, and is not played', 'download it, and insert the file');
  if (!mediaTypeOf(file))
    return refuse(
      `is a ${printable(extname(file) || 'nameless')} file, which browsers can't play`,
      CONVERT,
    );

  const path = await fileInside(unpacked ?? deckFolder, file);
  if (!path && unpacked)
    return refuse("couldn't be unpacked", 'make room in the data folder, or insert the clip again');
  if (!path)
    return refuse(
      "is not in the deck's own folder",
      'put it there, and link to it by a relative path',
    );
  const codec = await doubtfulCodec(path).catch(() => undefined);
  return codec
    ? { path, ...refuse(`is encoded as ${codec}, which many browsers can't play`, CONVERT) }
    : { path };
}

/** A deck may come from a stranger, so it can't name a hidden file, or one outside its folder. */
async function fileInside(folder: string, named: string): Promise<string | undefined> {
  const path = named.replace(/^file:(\/\/)?/, '').replaceAll('\\', '/');
  // PowerPoint links by the full path on its author's machine, and then looks beside the deck.
  const beside = named.startsWith('file:') ? [basename(unescape(path))] : [];
  for (const candidate of [path, unescape(path), ...beside]) {
    try {
      const [root, real] = await Promise.all([
        realpath(folder),
        realpath(resolve(folder, candidate)),
      ]);
      const within = relative(root, real);
      const isInside =
        !isAbsolute(within) && !within.split(sep).some((part) => part.startsWith('.'));
      if (isInside && mediaTypeOf(real) && (await stat(real)).isFile()) return join(root, within);
    } catch {
      // There is no such file.
    }
  }
  return undefined;
}
