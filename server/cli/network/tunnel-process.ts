import type { ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { startProgram, type Program } from '../../common/child-processes.js';
import { errorCode, SetupError } from '../../common/errors.js';
import { readRootUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import type { TunnelProgram } from './tunnel-programs.js';

const LONGEST_START_MS = 30_000;
/** An address with a path is more often a link to a manual, so it waits for one without. */
const PATH_WAITS_MS = 3_000;
const LAST_WORDS_MS = 100;

/** One run of a tunnel's program. */
export class TunnelProcess {
  /** Rejects with a `SetupError` if the program ends, or prints no address in time. */
  readonly address: Promise<URL>;
  /** Resolves to a clause that says how. */
  readonly ended: Promise<string>;
  readonly kill: Program['kill'];
  private readonly child: ChildProcess;
  private lastLine = '';

  constructor(private readonly program: TunnelProgram) {
    const { file, args, port, name } = program;
    const { child, kill } = startProgram(file, args ?? [], {
      shell: args === undefined,
      env: { ...process.env, PORT: port, DECKHAND_KEY: undefined },
    });
    this.child = child;
    this.kill = kill;
    this.ended = new Promise<string>((resolve) => {
      child.once('error', (error) => resolve(`${name} can't be run (${errorCode(error)})`));
      child.once('exit', () => {
        setTimeout(() => resolve(`${name} ended${this.lastWords()}`), LAST_WORDS_MS);
      });
    });
    this.address = this.readAddress();
  }

  private lastWords(): string {
    return this.lastLine && ` (its last line was ${quoted(this.lastLine.slice(-300))})`;
  }

  private readAddress(): Promise<URL> {
    const { name, isAddress, whenMissing } = this.program;
    return new Promise((resolve, reject) => {
      let isOpen = false;
      const fail = (how: string) =>
        reject(new SetupError(`${how}, so there is no tunnel; check it and the network.`));
      this.child.once('error', (error) => {
        if (errorCode(error) === 'ENOENT') reject(new SetupError(whenMissing));
      });
      void this.ended.then(fail);
      setTimeout(() => {
        if (isOpen) return;
        fail(`${name} printed no address in ${LONGEST_START_MS / 1000} s${this.lastWords()}`);
        this.kill();
      }, LONGEST_START_MS).unref();

      const open = (url: URL) => {
        isOpen = true;
        resolve(readRootUrl(url.href, "The tunnel's address"));
      };
      const read = (line: string) => {
        const text = stripVTControlCharacters(line).trim();
        this.lastLine = text || this.lastLine;
        // Later lines may log requests, whose text strangers choose.
        if (isOpen) return;
        for (const url of urlsIn(text).filter(isAddress)) {
          if (url.pathname === '/') return open(url);
          setTimeout(open, PATH_WAITS_MS, url);
        }
      };
      for (const input of [this.child.stdout, this.child.stderr]) {
        if (input) createInterface({ input }).on('line', read);
      }
    });
  }
}

/** HTTPS first, for a tool that prints both. */
function urlsIn(text: string): URL[] {
  return (text.match(/https?:\/\/[^\s"'<>|()\\,]+/g) ?? [])
    .flatMap((found) => URL.parse(found.replace(/[.:;!]+$/, '')) ?? [])
    .sort((a, b) => b.protocol.length - a.protocol.length);
}
