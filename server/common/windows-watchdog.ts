/**
 * A program of its own, which runs a shell command for Deckhand on Windows. When Deckhand is killed,
 * Windows ends its children but not theirs, so a tunnel that a shell had started would live on. This
 * process outlives Deckhand, sees its standard input close, and ends the shell's whole tree.
 */
import { spawn, spawnSync } from 'node:child_process';

const shell = spawn(process.argv[2] ?? '', { shell: true, windowsHide: true });
for (const name of ['stdout', 'stderr'] as const) {
  shell[name].pipe(process[name]).on('error', () => undefined);
}
shell.on('close', (code) => process.exit(code ?? 1));
process.stdin
  .on('error', () => undefined)
  .on('close', () => {
    spawnSync('taskkill', ['/pid', String(shell.pid), '/t', '/f'], { windowsHide: true });
    process.exit(1);
  })
  .resume();
