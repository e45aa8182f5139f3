import { io, type Socket } from 'socket.io-client';

interface MultiplexConfig {
  id: string;
  url: string;
  secret?: string | null;
}

export interface Reveal {
  getConfig(): { multiplex?: MultiplexConfig };
  isReady(): boolean;
  getState(): object;
  setState(state: object): void;
  /** The one name for this that versions 3 to 6 all have. */
  addEventListener(name: string, listener: () => void): void;
}

export interface MultiplexDeck extends MultiplexConfig {
  reveal: Reveal;
}

/** The page's reveal.js, if it is configured for multiplex. */
export function findMultiplexDeck(): MultiplexDeck | undefined {
  const { Reveal: reveal } = window as { Reveal?: Partial<Reveal> };
  const config = reveal?.getConfig?.().multiplex;
  return config?.id ? { ...config, reveal: reveal as Reveal } : undefined;
}

export function connectToRelay({ url }: MultiplexDeck): Socket {
  const { origin, pathname } = new URL(url || '/', location.href);
  return io(origin, { path: `${pathname.replace(/\/$/, '')}/socket.io` });
}
