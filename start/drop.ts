/** Takes files that are dropped anywhere on the page, which the browser would otherwise open. */
import { uploadDecks } from './session.js';

export function listenForDrops(): void {
  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes('Files');
  const highlight = (isOn: boolean) => document.body.classList.toggle('dropping', isOn);

  addEventListener('dragover', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(true);
  });
  // Leaving one element for another has a related target, and leaving the window has none.
  addEventListener('dragleave', (event) => event.relatedTarget ?? highlight(false));
  addEventListener('drop', (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    highlight(false);
    void uploadDecks([...(event.dataTransfer?.files ?? [])]);
  });
}
