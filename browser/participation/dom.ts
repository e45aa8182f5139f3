/** Strings become text nodes, so that nobody's words are ever read as HTML. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function button(
  label: Node | string,
  onclick: () => void,
  className = '',
): HTMLButtonElement {
  return make('button', { type: 'button', className, onclick }, label);
}

/** Sets ARIA attributes. Older browsers lack the properties that would set them. */
export function withAria<Target extends Element>(
  element: Target,
  { role, ...states }: Record<string, string | boolean>,
): Target {
  if (role) element.setAttribute('role', String(role));
  for (const [name, value] of Object.entries(states))
    element.setAttribute(`aria-${name}`, `${value}`);
  return element;
}

export const statusLine = () => withAria(make('p', { className: 'status' }), { role: 'status' });

/** Leaves equal text alone, so that a screen reader doesn't repeat it. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

export function textForm(field: HTMLElement, action: string, send: () => void): HTMLFormElement {
  const submit = make('button', { className: 'primary' }, action);
  const form = make('form', {}, field, submit);
  form.onsubmit = (event) => {
    event.preventDefault();
    send();
  };
  return form;
}
