const DIRECTIONS: Record<string, 1 | -1> = {
  PageDown: 1,
  ArrowRight: 1,
  ' ': 1,
  PageUp: -1,
  ArrowLeft: -1,
};

export const directionOf = (key: string): 1 | -1 | undefined => DIRECTIONS[key];

const FIELDS =
  'textarea,select,input:not([type=button],[type=submit],[type=checkbox]),[role=textbox]';
const PRESSED_BY_SPACE = 'button,input,summary,video,audio,[role=button]';

/** Whether the key is meant for the deck, and not for the browser or a control that has the focus. */
export function isForDeck(event: KeyboardEvent): boolean {
  if (!event.isTrusted || event.altKey || event.ctrlKey || event.metaKey) return false;
  const [target] = event.composedPath();
  if (!(target instanceof HTMLElement)) return true;
  // The Monaco code editor takes its text through an `EditContext`, and is not `contenteditable`.
  if (target.isContentEditable || Reflect.get(target, 'editContext')) return false;
  if (target.matches(FIELDS)) return false;
  return event.key !== ' ' || !target.matches(PRESSED_BY_SPACE);
}

/** Offers each key press to `take` before the engine, which never sees one that is taken. */
export function interceptKeys(take: (event: KeyboardEvent) => boolean): void {
  const taken = new Set<string>();
  const onKey = (event: KeyboardEvent) => {
    if (!event.isTrusted) return;
    if (event.type === 'keydown') {
      if (isForDeck(event) && take(event)) taken.add(event.key);
      else taken.delete(event.key);
    }
    if (taken.has(event.key)) event.stopImmediatePropagation();
  };
  // Some engines act on `keyup`.
  for (const type of ['keydown', 'keypress', 'keyup'] as const) addEventListener(type, onKey, true);
}
