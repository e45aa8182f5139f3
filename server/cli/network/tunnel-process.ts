import type { ChildProcess } from 'node:child_process';
import { EventEmitter } from 'node:events';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { startProgram, startShellCommand, type Program } from '../../common/child-processes.js';
import { errorCode, SetupError } from '../../common/errors.js';
import { readRootUrl } from '../../common/options.js';
import { quoted } from '../../common/text.js';
import type { TunnelProgram } from './tunnel-programs.js';

const LONGEST_START_MS = 30_000;
/**
 * A printed URL with a path is often a link to a manual. It is taken as the tunnel's address only
 * if no URL without a path follows within this time.
 */
const PATH_WAITS_MS = 3_000;
/** A program's last output can arrive just after it has ended. */
const LAST_OUTPUT_MS = 100;

/** One run of a tunnel's program. */
export class TunnelProcess {
  /** Rejects with a `SetupError` if the program ends, or the tunnel isn't open in time. */
  readonly address: Promise<URL>;
  /** Resolves, when the program ends, to the part of a sentence that says how it ended. */
  readonly ended: Promise<string>;
  readonly kill: Program['kill'];
  private readonly child: ChildProcess;
  private readonly output = new EventEmitter<{ line: [string] }>();
  private lastLine = '';

  constructor(private readonly program: TunnelProgram) {
    const { file, args, port, name } = program;
    const env = { ...process.env, PORT: port, DECKHAND_KEY: undefined };
    const { child, kill } = args ? startProgram(file, args, { env }) : startShellCommand(file, env);
    this.child = child;
    this.kill = kill;
    this.ended = new Promise<string>((resolve) => {
      child.once('error', (error) => resolve(`${name} can't be run (${errorCode(error)})`));
      child.once('exit', () => {
        setTimeout(() => resolve(`${name} ended${this.quoteLastLine()}`), LAST_OUTPUT_MS);
      });
    });
    for (const input of [child.stdout, child.stderr]) {
      if (!input) continue;
      createInterface({ input }).on('line', (line) => {
        const text = stripVTControlCharacters(line).trim();
        this.lastLine = text || this.lastLine;
        this.output.emit('line', text);
      });
    }
    this.address = this.readAddress();
  }

  private quoteLastLine(): string {
    return this.lastLine && ` (its last line was ${quoted(this.lastLine.slice(-300))})`;
  }

  private async readAddress(): Promise<URL> {
    const { name, connection, whenMissing } = this.program;
    let advice = 'check it and the network';
    let delay = `printed no address in ${LONGEST_START_MS / 1000} s`;
    let timer: NodeJS.Timeout | undefined;
    const failure = new Promise<never>((_, reject) => {
      const fail = (how: string) =>
        reject(new SetupError(`${how}, so there is no tunnel; ${advice}.`));
      this.child.once('error', (error) => {
        if (errorCode(error) === 'ENOENT') reject(new SetupError(whenMissing));
      });
      void this.ended.then(fail);
      timer = setTimeout(() => {
        fail(`${name} ${delay}${this.quoteLastLine()}`);
        this.kill();
      }, LONGEST_START_MS).unref();
    });

    const connected = connection && this.untilPrinted(connection.sign);
    const url = await Promise.race([this.firstAddress(), failure]);
    if (connection) {
      delay = `did not connect in ${LONGEST_START_MS / 1000} s`;
      advice = connection.advice;
      await Promise.race([connected, failure]);
    }
    clearTimeout(timer);
    if (connection) await Promise.race([sleep(connection.settleMs), failure]);
    return readRootUrl(url.href, "The tunnel's address");
  }

  private untilPrinted(sign: string): Promise<void> {
    return new Promise((resolve) => {
      this.output.on('line', (line) => line.includes(sign) && resolve());
    });
  }

  private firstAddress(): Promise<URL> {
    return new Promise((resolve) => {
      const take = (url: URL) => {
        // Stop looking for addresses, since later lines may log requests whose text strangers
        // choose.
        this.output.off('line', read);
        resolve(url);
      };
      const read = (line: string) => {
        for (const url of urlsIn(line).filter(this.program.isAddress)) {
          if (url.pathname === '/') return take(url);
          setTimeout(take, PATH_WAITS_MS, url);
        }
      };
      this.output.on('line', read);
    });
  }
}

/** HTTPS addresses come first, since some programs print an HTTP one beside them. */
function urlsIn(text: string): URL[] {
  return (text.match(/https?:\/\/[^\s"'<>|()\\,]+/g) ?? [])
    .flatMap((found) => URL.parse(found.replace(/[.:;!]+$/, '')) ?? [])
    .sort((a, b) => b.protocol.length - a.protocol.length);
}
