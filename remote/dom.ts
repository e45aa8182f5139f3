/** An element of remote.html. */
export function byId<Found extends Element = HTMLElement>(id: string): Found {
  const element = document.querySelector<Found>(`#${id}`);
  if (!element) throw new Error(`remote.html has no #${id}.`);
  return element;
}

/** Leaves equal text alone, so that a screen reader doesn't repeat it and a selection survives. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function setIcon(use: Element, name: 'play' | 'pause'): void {
  if (use.getAttribute('href') !== `#i-${name}`) use.setAttribute('href', `#i-${name}`);
}

export function create<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

export function onClick(id: string, listener: () => unknown): void {
  byId(id).addEventListener('click', listener);
}

export function onSubmit(id: string, listener: () => unknown): void {
  byId(id).addEventListener('submit', (event) => {
    event.preventDefault();
    listener();
  });
}
