import { DropdownMenu } from "radix-ui";
import type { ReactNode } from "react";

interface Props {
  label: string;
  /** The full name, if the label needs its neighbours to make sense. */
  name?: string;
  className?: string;
  children: ReactNode;
}

export function Menu({ label, name, className = "quiet", children }: Props) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className={`${className} drops`} aria-label={name}>
        {label}
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align="start" sideOffset={4} collisionPadding={8} loop>
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

export function Item({ label, note, run }: { label: string; note?: string; run(): void }) {
  return (
    <DropdownMenu.Item className="item" onSelect={() => run()} textValue={label}>
      {label}
      {note && <small>{note}</small>}
    </DropdownMenu.Item>
  );
}

export function CheckItem({ label, checked, set }: { label: string; checked: boolean; set(checked: boolean): void }) {
  return (
    <DropdownMenu.CheckboxItem className="item checkable" checked={checked} onCheckedChange={set}>
      {label}
    </DropdownMenu.CheckboxItem>
  );
}

export const Separator = () => <DropdownMenu.Separator className="separator" />;
