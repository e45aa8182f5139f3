import { byId, onClick, setText } from '../dom.js';

const allSheets = () => document.querySelectorAll('dialog');

export function openSheet(id: string): void {
  const sheet = byId<HTMLDialogElement>(id);
  if (!sheet.open) sheet.showModal();
}

export function closeSheets(): void {
  for (const sheet of allSheets()) if (sheet.open) sheet.close();
}

/** Asks before something that the audience would notice, or that can't be undone. */
export function confirmed(question: string, action: string): Promise<boolean> {
  const dialog = byId<HTMLDialogElement>('confirmation');
  setText(byId('confirmation-question'), question);
  setText(byId('confirm'), action);
  dialog.returnValue = '';
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => resolve(dialog.returnValue === 'yes');
  });
}

export function setUpSheets(): void {
  onClick('open-menu', () => openSheet('menu'));
  onClick('confirm', () => byId<HTMLDialogElement>('confirmation').close('yes'));
  for (const sheet of allSheets()) {
    sheet.addEventListener('click', ({ target, clientX: x, clientY: y }) => {
      const { left, right, top, bottom } = sheet.getBoundingClientRect();
      const onBackdrop = target === sheet && (x < left || x > right || y < top || y > bottom);
      if (onBackdrop || (target as Element).closest('[data-close]')) sheet.close();
    });
  }
}
