/** Picks a deck from this machine's folders. A browser's own file dialog would not tell its path. */
import { useCallback } from 'preact/hooks';
import { Store, useStore } from '../browser/store.js';
import type { FolderListing, NamedPath } from '../protocol/start.js';
import { addDeckAt, listFolder } from './session.js';

const shown = new Store<{ listing: FolderListing; problem?: string } | null>(null);
let lastFolder: string | undefined;

export async function browse(path = lastFolder): Promise<void> {
  try {
    shown.set({ listing: await listFolder(path) });
    lastFolder = path;
  } catch (error) {
    if (shown.value) shown.set({ ...shown.value, problem: (error as Error).message });
    else if (path !== undefined) await browse((lastFolder = undefined));
  }
}

function pick(path: string): void {
  shown.set(null);
  void addDeckAt(path);
}

export function FolderBrowser() {
  const state = useStore(shown);
  const open = useCallback((dialog: HTMLDialogElement | null) => dialog?.showModal(), []);
  if (!state) return null;
  const { path, parent, shortcuts, folders, decks } = state.listing;
  const row = (kind: string, onPick: (path: string) => unknown) => (item: NamedPath) => (
    <li key={item.path}>
      <button class={kind} onClick={() => onPick(item.path)}>
        {item.name}
      </button>
    </li>
  );
  return (
    <dialog
      id="folders"
      ref={open}
      class="card folders"
      aria-labelledby="folders-title"
      onClose={() => shown.set(null)}
    >
      <h2 id="folders-title">Choose your slides</h2>
      <ul class="shortcuts">{shortcuts.map(row('', browse))}</ul>
      <p id="folder-path" class="quiet">
        {path}
      </p>
      <p class="warning" role="alert" hidden={!state.problem}>
        {state.problem}
      </p>
      <ul key={path} class="items">
        {parent && row('up', browse)({ name: 'Up one folder', path: parent })}
        {decks.map(row('file', pick))}
        {folders.map(row('folder', browse))}
        {decks.length + folders.length === 0 && <li class="quiet">There are no slides here.</li>}
      </ul>
      <button onClick={() => shown.set(null)}>Cancel</button>
    </dialog>
  );
}
