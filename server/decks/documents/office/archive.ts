/** Both office formats are zip files of XML parts and media. */
import { DOMParser, onErrorStopParsing, XMLSerializer, type Element } from '@xmldom/xmldom';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';

const MOST_XML_BYTES = 256 * 1024 * 1024;
const MOST_BYTES = 2 * 1024 * 1024 * 1024;

const isXml = (name: string) => /\.(xml|rels)$/i.test(name);

export class Archive {
  private readonly names = new Set<string>();
  /** The XML parts, and whatever has been written. The others are unpacked when they are needed. */
  private readonly parts: Record<string, Uint8Array>;

  constructor(private readonly zipped: Uint8Array) {
    let [xmlBytes, allBytes] = [0, 0];
    this.parts = unzipSync(zipped, {
      filter: ({ name, originalSize }) => {
        this.names.add(name);
        allBytes += originalSize;
        if (isXml(name)) xmlBytes += originalSize;
        if (xmlBytes > MOST_XML_BYTES || allBytes > MOST_BYTES)
          throw new Error('it unpacks to too much');
        return isXml(name);
      },
    });
  }

  has(name: string): boolean {
    return this.names.has(name);
  }

  bytes(name: string): Uint8Array {
    const unpack = () => unzipSync(this.zipped, { filter: (part) => part.name === name })[name];
    const bytes = this.has(name) && (this.parts[name] ?? unpack());
    if (!bytes) throw new Error(`it has no ${name}`);
    return bytes;
  }

  /** The root element of a part, newly parsed. */
  read(name: string): Element {
    const parser = new DOMParser({ onError: onErrorStopParsing });
    const text = strFromU8(this.bytes(name)).trim();
    const root = parser.parseFromString(text, 'text/xml').documentElement;
    if (!root) throw new Error(`its ${name} is empty`);
    return root;
  }

  write(name: string, root: Element): void {
    this.names.add(name);
    const xml = new XMLSerializer().serializeToString(root);
    this.parts[name] = strToU8(`<?xml version="1.0" encoding="UTF-8"?>\n${xml}`);
  }

  delete(name: string): void {
    this.names.delete(name);
  }

  /** Not compressed, since it is read only once. OpenDocument's first part must stay the first. */
  zip(): Uint8Array {
    const isNeeded = (name: string) => this.has(name) && !this.parts[name];
    const all = {
      ...unzipSync(this.zipped, { filter: ({ name }) => isNeeded(name) }),
      ...this.parts,
    };
    const files = [...this.names].filter((name) => !name.endsWith('/'));
    return zipSync(Object.fromEntries(files.map((name) => [name, all[name] ?? {}])), { level: 0 });
  }
}
