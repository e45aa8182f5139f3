import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { createInterface } from 'node:readline';
import { stripVTControlCharacters } from 'node:util';
import { errorCode, SetupError } from '../../common/errors.js';
import { readRootUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import type { TunnelProgram } from './tunnel-programs.js';

const LONGEST_START_MS = 30_000;
/** An address with a path is more often a link to a manual, so it waits for one without. */
const PATH_WAITS_MS = 3_000;
const LAST_WORDS_MS = 100;
const IS_WINDOWS = process.platform === 'win32';

/** One run of a tunnel's program. */
export class TunnelProcess {
  /** Rejects with a `SetupError` if the program ends, or prints no address in time. */
  readonly address: Promise<URL>;
  /** Resolves to a clause that says how. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private lastLine = '';
  private isOver = false;

  constructor(private readonly program: TunnelProgram) {
    const { file, args, port, name } = program;
    this.child = spawn(file, args ?? [], {
      shell: args === undefined,
      // A process group of its own, so that ending it ends what it has started.
      detached: !IS_WINDOWS,
      windowsHide: true,
      env: { ...process.env, PORT: port, DECKHAND_KEY: undefined },
    });
    const guard = this.endWithThisProcess();
    this.ended = new Promise<string>((resolve) => {
      this.child.once('error', (error) => resolve(`${name} can't be run (${errorCode(error)})`));
      this.child.once('exit', () => {
        this.signal('SIGKILL');
        this.isOver = true;
        setTimeout(() => resolve(`${name} ended${this.lastWords()}`), LAST_WORDS_MS);
      });
    }).finally(() => guard?.kill());
    this.address = this.readAddress();
  }

  signal(signal: 'SIGTERM' | 'SIGKILL'): void {
    const { pid } = this.child;
    if (!pid || this.isOver) return;
    try {
      if (IS_WINDOWS) spawnSync('taskkill', ['/pid', String(pid), '/t', '/f']);
      else process.kill(-pid, signal);
    } catch {
      // It has ended already.
    }
  }

  /**
   * A tunnel left behind would publish whatever listens on the port next. This shell reads a pipe
   * that closes however Deckhand ends, a kill included.
   */
  private endWithThisProcess(): ChildProcess | undefined {
    if (IS_WINDOWS || !this.child.pid) return undefined;
    return spawn('/bin/sh', ['-c', `read _; kill -s KILL -- -${this.child.pid}`], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    }).on('error', () => undefined);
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
        this.signal('SIGKILL');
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
