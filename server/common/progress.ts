export interface Progress {
  task: string;
  done?: number;
  total?: number;
}

const LINE_EVERY_MS = 5_000;

/** One line that is rewritten on a terminal; elsewhere a line for each task, and one now and then. */
export function progressOn(stream: NodeJS.WriteStream) {
  let last = { task: '', at: 0 };
  const erase = () => void (stream.isTTY && stream.write('\r\x1b[K'));
  return {
    erase,
    show({ task, done, total }: Progress): void {
      const line = `${task}…${done ? ` ${done}` : ''}${done && total ? ` of ${total}` : ''}`;
      if (stream.isTTY) {
        erase();
        stream.write(line.slice(0, (stream.columns || 80) - 1));
      } else if (task !== last.task || Date.now() - last.at > LINE_EVERY_MS) {
        last = { task, at: Date.now() };
        stream.write(`${line}\n`);
      }
    },
  };
}
