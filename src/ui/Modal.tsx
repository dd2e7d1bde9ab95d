import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { openDialog } from "../store/session";

export const closeDialog = () => openDialog(undefined);

interface Props {
  title: string;
  note: string;
  wide?: boolean;
  /** For a dialog that its owner opens, and the session does not know of. */
  close?(): void;
  children?: ReactNode;
}

export function Modal({ title, note, wide, close = closeDialog, children }: Props) {
  return (
    <Dialog.Root open onOpenChange={close}>
      <Dialog.Portal>
        <Dialog.Overlay className="veil" />
        <Dialog.Content
          className={wide ? "dialog wide" : "dialog"}
          // The app's shortcuts must not edit the scene behind it.
          onKeyDown={(event) => event.stopPropagation()}
        >
          <div className="row">
            <Dialog.Title>{title}</Dialog.Title>
            <Dialog.Close className="quiet">Close</Dialog.Close>
          </div>
          <Dialog.Description className="help">{note}</Dialog.Description>
          {children}
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
