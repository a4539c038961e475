import * as Dropdown from "@radix-ui/react-dropdown-menu";
import { type ReactNode, useRef } from "react";

export interface MenuItem {
  readonly label: string;
  readonly group?: string;
  act(): unknown;
}

/** `children` is the button that opens it. The items are listed only once it is open. */
export function Menu({ items, children }: { items(): readonly MenuItem[]; children: ReactNode }) {
  return (
    <Dropdown.Root modal={false}>
      <Dropdown.Trigger asChild>{children}</Dropdown.Trigger>
      <Dropdown.Portal>
        <Items items={items} />
      </Dropdown.Portal>
    </Dropdown.Root>
  );
}

function Items({ items }: { items(): readonly MenuItem[] }) {
  // An item acts once the focus is back on the button, so that a dialog it opens can take it.
  const chosen = useRef<MenuItem>(undefined);
  const all = items();
  const groups = [...new Set(all.map(({ group }) => group))];
  return (
    <Dropdown.Content
      className="menu"
      align="end"
      sideOffset={2}
      collisionPadding={8}
      loop
      onCloseAutoFocus={() => queueMicrotask(() => chosen.current?.act())}
    >
      {all.length === 0 && (
        <Dropdown.Item disabled className="muted">
          Nothing to choose from
        </Dropdown.Item>
      )}
      {groups.map((group) => (
        <Dropdown.Group key={group ?? ""} aria-label={group}>
          {group && <Dropdown.Label className="caption cut">{group}</Dropdown.Label>}
          {all
            .filter((item) => item.group === group)
            .map((item) => (
              <Dropdown.Item
                key={item.label}
                className="cut"
                onSelect={() => (chosen.current = item)}
              >
                {item.label}
              </Dropdown.Item>
            ))}
        </Dropdown.Group>
      ))}
    </Dropdown.Content>
  );
}
