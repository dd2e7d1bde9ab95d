import { Dialog } from "radix-ui";
import type { ReactNode } from "react";
import { useSession } from "../store/session";

export const closeDialog = () => useSession.setState({ dialog: undefined });

export function Modal({
  title,
  note,
  wide,
  children,
}: {
  title: string;
  note: string;
  wide?: boolean;
  children: ReactNode;
}) {
  return (
    <Dialog.Root open onOpenChange={closeDialog}>
      <Dialog.Portal>
        <Dialog.Overlay className="veil" />
        <Dialog.Content className={wide ? "dialog wide" : "dialog"}>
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
