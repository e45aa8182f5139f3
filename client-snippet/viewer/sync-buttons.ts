import { keepTapsAfterDrags } from '../../browser/taps.js';

/** Makes every `.sync-button`, whenever it is added, a switch. Returns the setter for their state. */
export function syncButtons(toggle: () => void): (following: boolean) => void {
  const buttons = document.getElementsByClassName('sync-button');
  let label = 'Turn Sync Off';
  const relabel = () => {
    for (const button of buttons) {
      const field = button instanceof HTMLInputElement ? 'value' : 'textContent';
      if (Reflect.get(button, field) !== label) Reflect.set(button, field, label);
    }
  };
  new MutationObserver(relabel).observe(document, {
    subtree: true,
    childList: true,
    attributeFilter: ['class'],
  });

  const onUse = (event: Event) => {
    const button = event.target instanceof Element && event.target.closest('.sync-button');
    if (!button) return;
    if (event instanceof KeyboardEvent && event.key !== ' ' && event.key !== 'Enter') return;
    // The engine would take the click or the key for "next".
    event.stopPropagation();
    if (event.type !== 'click') return;
    event.preventDefault();
    // Engines ignore their keys while an input has the focus.
    if (button instanceof HTMLElement) button.blur();
    toggle();
  };
  for (const type of ['click', 'keydown', 'keyup']) addEventListener(type, onUse, true);
  keepTapsAfterDrags(window, '.sync-button');

  return (following) => {
    label = `Turn Sync ${following ? 'Off' : 'On'}`;
    relabel();
  };
}
