// Loaded into each server's process, to read its CPU time and memory from outside.
import { answerCalls } from './processes.mjs';

answerCalls({
  cpuMicros() {
    const { user, system } = process.cpuUsage();
    return user + system;
  },
  memory() {
    for (let pass = 0; pass < 3; pass++) globalThis.gc();
    const { heapUsed, external, rss } = process.memoryUsage();
    return { live: heapUsed + external, rss };
  },
});
