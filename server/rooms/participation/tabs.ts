import { randomText } from '../../common/secrets.js';
import type { Bus } from '../cluster/bus.js';

/** A server's list is forgotten when it has not repeated it for this long. */
const SILENCE_MS = 3_500;

/** Finds the browsers that are connected to a room more than once, on this server or on several. */
export class Tabs {
  private readonly server = randomText(9);
  private readonly elsewhere = new Map<string, { room: string; voters: string[]; at: number }>();

  constructor(private readonly bus?: Bus) {
    bus?.on('voters', ({ server, room, voters }) => {
      this.forgetSilentServers();
      this.elsewhere.set(`${server} ${room}`, { room, voters, at: Date.now() });
    });
  }

  /** Tells the other servers the voter of each connection here. */
  share(room: string, voters: string[]): void {
    this.bus?.publish('voters', { server: this.server, room, voters });
  }

  /** How many connections there are beyond one for each browser. */
  countExtra(room: string, votersHere: string[]): number {
    this.forgetSilentServers();
    const lists = [...this.elsewhere.values()].filter((list) => list.room === room);
    const all = votersHere.concat(...lists.map(({ voters }) => voters));
    return all.length - new Set(all).size;
  }

  private forgetSilentServers(): void {
    for (const [key, { at }] of this.elsewhere) {
      if (Date.now() - at > SILENCE_MS) this.elsewhere.delete(key);
    }
  }
}
