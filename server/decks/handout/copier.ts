/**
 * Copies fonts, pictures and the like from other PDFs into the handout. What is the same is stored
 * once, whichever file it came from, and only what it takes to draw an object comes along with it.
 */
import { createHash } from 'node:crypto';
import {
  PDFArray,
  PDFDict,
  PDFName,
  PDFNull,
  PDFRawStream,
  PDFRef,
  type PDFContext,
  type PDFObject,
} from '@cantoo/pdf-lib';
import { deflateSync } from 'node:zlib';
import { at, contentOf, dictOf } from './objects.js';
import { operationsOf } from './operations.js';

/** These keys hold metadata, editors' private data or attachments, or lead to the rest of the file. */
const LEFT_BEHIND =
  /^\/(Metadata|PieceInfo|PTEX\..*|LastModified|StructParents?|OC|OPI|AF|Ref|Alternates|Parent|Length)$/;
const RESOURCE_KINDS = ['Font', 'XObject', 'ExtGState', 'ColorSpace', 'Pattern', 'Shading'];

export class Copier {
  private readonly copies = new WeakMap<PDFObject, PDFObject>();
  private readonly byContent = new Map<string, PDFRef>();

  constructor(readonly target: PDFContext) {}

  copy(object: PDFObject | undefined): PDFObject {
    if (!object) return PDFNull;
    if (!(object instanceof PDFArray) && !dictOf(object)) return object;
    const known = this.copies.get(object);
    if (known) return known;
    // This placeholder ends the recursion if a damaged file's objects refer to each other in a
    // loop.
    this.copies.set(object, PDFNull);
    const copy = this.copyContainer(object);
    this.copies.set(object, copy);
    return copy;
  }

  /**
   * Those of `resources` that `content` names. Many programs give all pages one list, which would
   * bring along the pages that are left out.
   */
  resourcesFor(content: string, resources: PDFObject | undefined, kinds = RESOURCE_KINDS): PDFDict {
    const names = new Set<string>();
    for (const { operator, operands, source } of operationsOf(content)) {
      const tokens = operator === 'BI' ? (source.match(/\/[^\s/[\]]+/g) ?? []) : operands;
      for (const token of tokens) if (token.startsWith('/')) names.add(token.slice(1));
    }
    const used = this.target.obj({});
    for (const kind of kinds) {
      const group = this.target.obj({});
      for (const name of names) {
        const resource = at(resources, kind, name);
        if (resource) group.set(PDFName.of(name), this.copy(resource));
      }
      if (group.keys().length > 0) used.set(PDFName.of(kind), group);
    }
    return used;
  }

  /** Stores a new content stream. */
  addStream(dict: PDFDict, content: string): PDFRef {
    dict.set(PDFName.of('Filter'), PDFName.of('FlateDecode'));
    return this.store(PDFRawStream.of(dict, deflateSync(Buffer.from(content, 'latin1'))));
  }

  private copyContainer(object: PDFObject): PDFObject {
    if (object instanceof PDFArray) {
      return this.target.obj(object.asArray().map((_, index) => this.copy(object.lookup(index))));
    }
    const dict = this.target.obj({});
    for (const key of dictOf(object)?.keys() ?? []) {
      if (LEFT_BEHIND.test(key.asString())) continue;
      const value = dictOf(object)?.lookup(key);
      const isResources = key === PDFName.of('Resources');
      dict.set(key, isResources ? this.resourcesFor(drawingOf(object), value) : this.copy(value));
    }
    if (object instanceof PDFRawStream) return this.store(PDFRawStream.of(dict, object.contents));
    // Readers expect fonts and their descriptors to be objects of their own.
    return dict.has(PDFName.of('Type')) ? this.store(dict) : dict;
  }

  private store(object: PDFDict | PDFRawStream): PDFRef {
    const hash = createHash('sha256').update(String(dictOf(object)));
    if (object instanceof PDFRawStream) hash.update(object.contents);
    const key = hash.digest('base64');
    const ref = this.byContent.get(key) ?? this.target.register(object);
    this.byContent.set(key, ref);
    return ref;
  }
}

/** The content of a form or a pattern, or of all the glyphs of a Type 3 font. */
function drawingOf(object: PDFObject): string {
  const glyphs = dictOf(at(object, 'CharProcs'));
  const streams = glyphs ? glyphs.keys().map((name) => glyphs.lookup(name)) : [object];
  return streams.map(contentOf).join('\n');
}
