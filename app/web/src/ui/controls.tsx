import { ActionIcon, type ActionIconProps, CopyButton, Menu, Tooltip } from "@mantine/core";
import { Check, Copy, Ellipsis, type LucideIcon } from "lucide-react";
import type { ComponentProps, ReactNode } from "react";

type IconButtonProps = ActionIconProps &
  Omit<ComponentProps<"button">, keyof ActionIconProps> & { icon: LucideIcon; label: string };

export function IconButton({ icon: Icon, label, ...button }: IconButtonProps) {
  return (
    <Tooltip label={label}>
      <ActionIcon aria-label={label} {...button}>
        <Icon size={16} />
      </ActionIcon>
    </Tooltip>
  );
}

export function CopyIcon({ value, label = "Copy" }: { value: string; label?: string }) {
  // Browsers give no clipboard to a page that is served without TLS.
  if (!navigator.clipboard) return null;
  return (
    <CopyButton value={value}>
      {({ copied, copy }) => (
        <IconButton icon={copied ? Check : Copy} label={copied ? "Copied" : label} onClick={copy} />
      )}
    </CopyButton>
  );
}

/** The "…" button of a row. Its children are `Menu.Item`s. */
export function RowMenu({ about, children }: { about: string; children: ReactNode }) {
  return (
    <Menu position="bottom-end">
      <Menu.Target>
        <ActionIcon aria-label={`Actions for ${about}`}>
          <Ellipsis size={16} />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>{children}</Menu.Dropdown>
    </Menu>
  );
}
