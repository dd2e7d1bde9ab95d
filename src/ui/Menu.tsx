import { DropdownMenu } from "radix-ui";
import type { ReactNode } from "react";

export function Menu({
  label,
  name,
  className = "quiet",
  children,
}: {
  label: string;
  /** Its whole name, where the label leans on what stands beside it. */
  name?: string;
  className?: string;
  children: ReactNode;
}) {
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

/** With `footnotes`, only the highlighted item's note shows, at the foot of the list. */
export function Submenu({ label, footnotes, children }: { label: string; footnotes?: boolean; children: ReactNode }) {
  return (
    <DropdownMenu.Sub>
      <DropdownMenu.SubTrigger className="item opens">{label}</DropdownMenu.SubTrigger>
      <DropdownMenu.Portal>
        <DropdownMenu.SubContent className={footnotes ? "menu footnotes" : "menu"} collisionPadding={8} loop>
          {children}
        </DropdownMenu.SubContent>
      </DropdownMenu.Portal>
    </DropdownMenu.Sub>
  );
}

export const Heading = ({ children }: { children: string }) => (
  <DropdownMenu.Label className="heading">{children}</DropdownMenu.Label>
);

export const Separator = () => <DropdownMenu.Separator className="separator" />;
