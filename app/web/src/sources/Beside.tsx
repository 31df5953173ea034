import { Drawer } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";
import { useReturnFocus } from "@/ui/dialogs";
import classes from "./beside.module.css";

interface Props {
  /** What to show at the side, if anything. It fills the panel and scrolls by itself. */
  panel: ReactNode;
  label: string;
  onClose: () => void;
  children: ReactNode;
}

/** A screen with a panel beside it. Where there is no room for both, the panel covers it. */
export function Beside({ panel, children, ...rest }: Props) {
  return (
    <div className={classes.both}>
      <div className={classes.screen}>{children}</div>
      {panel && <Panel {...rest}>{panel}</Panel>}
    </div>
  );
}

function Panel({ label, onClose, children }: Omit<Props, "panel">) {
  const wide = useMediaQuery("(min-width: 68em)", true, { getInitialValueInEffect: false });
  const panel = useRef<HTMLElement>(null);
  useReturnFocus();
  useEffect(() => panel.current?.focus({ preventScroll: true }), []);

  function closeOnEscape({ key, target, currentTarget }: KeyboardEvent) {
    // A dialog or a list that was opened from the panel closes by itself.
    const own = target instanceof HTMLElement && currentTarget.contains(target);
    if (key === "Escape" && own && target.ariaExpanded !== "true") onClose();
  }

  if (!wide) {
    return (
      <Drawer.Root
        opened
        onClose={onClose}
        position="right"
        size="min(100%, 44rem)"
        returnFocus={false}
        closeOnEscape={false}
        onKeyDown={closeOnEscape}
      >
        <Drawer.Overlay />
        <Drawer.Content aria-label={label}>{children}</Drawer.Content>
      </Drawer.Root>
    );
  }
  return (
    <aside
      ref={panel}
      className={classes.panel}
      aria-label={label}
      tabIndex={-1}
      onKeyDown={closeOnEscape}
    >
      {children}
    </aside>
  );
}
