import { pino, type Logger } from 'pino';
import { printable } from './text.js';

export type { Logger };

/** Takes one line of JSON at a time. */
export interface LogDestination {
  write(line: string): unknown;
}

export function createLogger(destination: LogDestination): Logger {
  // JSON leaves some terminal controls as they are. Escaping them keeps it valid JSON.
  const write = (line: string) => void destination.write(`${printable(line.trimEnd())}\n`);
  return pino({ formatters: { level: (level) => ({ level }) } }, { write });
}

/** For a person at a terminal: the sentences alone. Events with an `event` field are left out. */
export function plainLog(stream: LogDestination): LogDestination {
  return {
    write(line) {
      const { level, msg, event, err } = JSON.parse(line) as {
        level: string;
        msg: string;
        event?: string;
        err?: { stack?: string };
      };
      if (event) return;
      const label = level === 'info' ? '' : level === 'warn' ? 'Warning: ' : 'Error: ';
      const lines = [label + msg, ...(err?.stack?.split('\n') ?? [])];
      stream.write(`${lines.map(printable).join('\n')}\n`);
    },
  };
}
