/**
 * Sends what a page's scripts load to the saved copies. A service worker would do this, but there
 * is none on plain HTTP. So this intercepts every way that a script has to start a load.
 */
import type { Contents } from '../addresses.js';
import { Rewriter } from '../rewriter.js';

/** The server wraps this script in a function that has this parameter. */
declare const contents: Contents;

type Change = (target: Element, args: unknown[]) => void;

const { src } = document.currentScript as HTMLScriptElement;
const rewriter = new Rewriter(contents, new URL('..', src).href);

const tagOf = ({ localName }: Element) => localName.toLowerCase();

/**
 * Only strings and URLs are rewritten. Anything else may be a Trusted Type, which must stay one.
 */
const inArgument =
  (at: number, rewrite: (text: string, target: Element, args: unknown[]) => string): Change =>
  (target, args) => {
    const value = args[at] instanceof URL ? String(args[at]) : args[at];
    if (typeof value === 'string') args[at] = rewrite(value, target, args);
  };

const address = (at: number) => inArgument(at, (text) => rewriter.address(text));
const css = (at: number) => inArgument(at, (text) => rewriter.css(text));
const html = (at: number) =>
  inArgument(at, (text, { localName }) => {
    if (localName === 'style') return rewriter.css(text);
    return localName === 'script' || localName === 'textarea' ? text : rewriter.html(text);
  });
const attribute = (at: number) =>
  inArgument(at, (text, element, args) =>
    rewriter.attribute(tagOf(element), String(args[at - 1]).toLowerCase(), text),
  );

/** Changes the arguments of a function, a constructor or a setter. */
function intercept(owner: object, name: string, change: Change): void {
  const descriptor = Object.getOwnPropertyDescriptor(owner, name);
  const original = descriptor?.set ?? descriptor?.value;
  if (!descriptor?.configurable || !original) return;
  const changed = (target: Element, args: unknown[]) => (change(target, args), args);
  const proxy = new Proxy(original, {
    apply: (call, target, args) => Reflect.apply(call, target, changed(target, args)),
    construct: (call, args, kind) => Reflect.construct(call, changed(call, args), kind),
  });
  Object.defineProperty(owner, name, { ...descriptor, [descriptor.set ? 'set' : 'value']: proxy });
}

for (const { prototype } of [
  HTMLScriptElement,
  HTMLLinkElement,
  HTMLImageElement,
  HTMLSourceElement,
  HTMLMediaElement,
  HTMLVideoElement,
  HTMLTrackElement,
]) {
  for (const name of ['src', 'srcset', 'href', 'poster', 'integrity']) {
    const change = inArgument(0, (text, element) => rewriter.attribute(tagOf(element), name, text));
    intercept(prototype, name, change);
  }
}
intercept(Element.prototype, 'setAttribute', attribute(1));
intercept(Element.prototype, 'setAttributeNS', attribute(2));
intercept(Element.prototype, 'innerHTML', html(0));
intercept(Element.prototype, 'outerHTML', html(0));
intercept(Element.prototype, 'insertAdjacentHTML', html(1));
intercept(ShadowRoot.prototype, 'innerHTML', html(0));
intercept(Range.prototype, 'createContextualFragment', html(0));
intercept(Document.prototype, 'write', html(0));
intercept(Document.prototype, 'writeln', html(0));
for (const name of ['insertRule', 'replace', 'replaceSync']) {
  intercept(CSSStyleSheet.prototype, name, css(0));
}
intercept(window, 'FontFace', css(1));
intercept(window, 'Audio', address(0));
intercept(XMLHttpRequest.prototype, 'open', (request, args) => {
  if (/^get$/i.test(String(args[0]))) address(1)(request, args);
});
intercept(window, 'fetch', (target, args) => {
  const [input, options] = args as [unknown, RequestInit | undefined];
  const request = input instanceof Request ? input : undefined;
  if (!/^get$/i.test(options?.method ?? request?.method ?? 'get')) return;
  if (!request) return address(0)(target, args);
  const copy = rewriter.address(request.url);
  if (copy !== request.url) args[0] = new Request(copy, request);
});

/**
 * Rewrites an element that was just added or restyled. That is early enough, since styles load
 * nothing until the browser applies them.
 */
function rewriteElement(node: Node | null): void {
  if (!(node instanceof Element)) return;
  for (const name of ['style', 'src', 'href']) {
    const value = node.getAttribute(name) ?? '';
    const changed = rewriter.attribute(tagOf(node), name, value);
    if (changed === value) continue;
    // A Content-Security-Policy may forbid the attribute, but never the property.
    if (name === 'style') (node as HTMLElement).style.cssText = changed;
    else node.setAttribute(name, changed);
  }
  if (node.localName !== 'style') return;
  const changed = rewriter.css(node.textContent);
  if (changed !== node.textContent) node.textContent = changed;
}

const MAY_LOAD = 'style,[style*="//"],[src*="//"],link';
const WATCHED = { subtree: true, childList: true, attributeFilter: ['style'] };
const observer = new MutationObserver((records) => {
  for (const { target, addedNodes } of records) {
    rewriteElement(target);
    addedNodes.forEach((node) => {
      rewriteElement(node);
      if (node instanceof Element) node.querySelectorAll(MAY_LOAD).forEach(rewriteElement);
    });
  }
});
observer.observe(document, WATCHED);
intercept(Element.prototype, 'attachShadow', (host) =>
  queueMicrotask(() => {
    host.shadowRoot?.querySelectorAll(MAY_LOAD).forEach(rewriteElement);
    if (host.shadowRoot) observer.observe(host.shadowRoot, WATCHED);
  }),
);
