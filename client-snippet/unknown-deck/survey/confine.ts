function memoryStorage(): Storage {
  const items: Record<string, string> = {};
  return Object.setPrototypeOf(items, {
    getItem: (key: string) => (Object.keys(items).includes(key) ? items[key] : null),
    setItem: (key: string, value: unknown) => void (items[key] = String(value)),
    removeItem: (key: string) => void delete items[key],
    clear: () => Object.keys(items).forEach((key) => delete items[key]),
    key: (index: number) => Object.keys(items)[index] ?? null,
    get length() {
      return Object.keys(items).length;
    },
  });
}

const nothing = () => {};
const onlyReads = (method: string) => /^(get|head)$/i.test(method);

/** A deck may tell its own server of each slide, for a remote or for statistics of its own. */
function forbidPosts(copy: typeof window): void {
  const { fetch, XMLHttpRequest } = copy;
  copy.fetch = async (input, init) =>
    onlyReads(init?.method ?? (input as Request).method ?? 'GET')
      ? fetch.call(copy, input, init)
      : new copy.Response('{}');
  copy.XMLHttpRequest = class extends XMLHttpRequest {
    override open(method: string, ...rest: [url: string | URL]) {
      if (!onlyReads(method)) this.send = nothing;
      super.open(method, ...rest);
    }
  };
  copy.Navigator.prototype.sendBeacon = () => true;
  copy.WebSocket.prototype.send = nothing;
}

/** Keeps a hidden copy from moving the real deck, taking its focus or making a sound. */
export function confine(copy: typeof window): void {
  forbidPosts(copy);
  for (const name of ['localStorage', 'sessionStorage']) {
    Object.defineProperty(copy, name, { value: memoryStorage(), configurable: true });
  }
  if ('BroadcastChannel' in copy) {
    const Channel = copy.BroadcastChannel;
    copy.BroadcastChannel = class extends Channel {
      constructor() {
        super(`deckhand survey ${Math.random()}`);
      }
    };
  }
  copy.focus = copy.HTMLElement.prototype.focus = nothing;
  copy.HTMLMediaElement.prototype.play = async () => {};
  if ('AudioScheduledSourceNode' in copy) {
    copy.AudioScheduledSourceNode.prototype.start = nothing;
    copy.AudioBufferSourceNode.prototype.start = nothing;
  }
  if ('speechSynthesis' in copy) copy.speechSynthesis.speak = nothing;
  copy.History.prototype.pushState = copy.History.prototype.replaceState;
}
