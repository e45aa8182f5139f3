/** The screens that open over the talk. Each is a modal dialog, and is opened by its id. */
import { Fragment, type ComponentChildren, type TargetedMouseEvent } from 'preact';
import { useCallback, useRef } from 'preact/hooks';
import { Store, useStore } from '../../browser/store.js';
import { problem } from '../notices.js';
import { Icon } from './icon.js';

type DialogId =
  | 'slides'
  | 'menu'
  | 'decks'
  | 'participation'
  | 'invitation'
  | 'address'
  | 'confirmation'
  | 'runs'
  | 'continue';

const openIds = new Store<DialogId[]>([]);

export const openDialog = (id: DialogId) => openIds.set([...openIds.value, id]);
export const closeDialog = (id: DialogId) => openIds.set(openIds.value.filter((one) => one !== id));
export const closeAllDialogs = () => openIds.set([]);

interface DialogProps {
  id: DialogId;
  class: 'sheet' | 'card';
  role?: 'alertdialog';
  /** The id of its heading, if that is not the dialog's own id followed by `-title`. */
  titleId?: string;
  /** They are mounted afresh at each opening, so their state starts afresh too. */
  children: ComponentChildren;
}

export function Dialog({ id, titleId = `${id}-title`, children, ...attributes }: DialogProps) {
  const isOpen = useStore(openIds).includes(id);
  const openings = useRef(0);
  const wasOpen = useRef(false);
  if (isOpen && !wasOpen.current) openings.current++;
  wasOpen.current = isOpen;

  // A ref is set before the children's effects run, so they can measure and scroll an open dialog.
  const openOrClose = useCallback(
    (dialog: HTMLDialogElement | null) => {
      if (!isOpen) dialog?.close();
      else if (dialog && !dialog.open) dialog.showModal();
    },
    [isOpen],
  );

  function closeOnBackdrop(event: TargetedMouseEvent<HTMLDialogElement>): void {
    const { target, currentTarget: dialog, clientX: x, clientY: y } = event;
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    if (target === dialog && (x < left || x > right || y < top || y > bottom)) closeDialog(id);
  }

  return (
    <dialog
      {...attributes}
      id={id}
      ref={openOrClose}
      aria-labelledby={titleId}
      onClick={closeOnBackdrop}
      onClose={({ currentTarget }) => currentTarget.open || closeDialog(id)}
    >
      <Fragment key={openings.current}>{children}</Fragment>
    </dialog>
  );
}

export function ProblemNotice({ id }: { id?: string }) {
  return (
    <p id={id} class="notice" role="alert">
      {useStore(problem)}
    </p>
  );
}

/** A dialog that rises from the bottom and fills a phone's screen. */
export function Sheet(props: { id: DialogId; title: string; children: ComponentChildren }) {
  const { id, title, children } = props;
  return (
    <Dialog id={id} class="sheet">
      <div class="sheet-head">
        <h2 id={`${id}-title`}>{title}</h2>
        <button class="icon" aria-label="Close" onClick={() => closeDialog(id)}>
          <Icon name="close" />
        </button>
      </div>
      <ProblemNotice />
      {children}
    </Dialog>
  );
}
