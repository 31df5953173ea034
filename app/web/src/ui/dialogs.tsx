/** Render a dialog only while it is open, so that its form starts afresh each time. */

import { Button, Group, Modal, type ModalProps, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { type ReactNode, useEffect, useState } from "react";
import classes from "./dialogs.module.css";
import { Problem } from "./states";

/** The library returns the focus only for a dialog that stays rendered while it is closed. */
export function useReturnFocus(): void {
  const [opener] = useState(() => {
    const focused = document.activeElement;
    // A menu's item is gone by then, so its button stands in.
    const button = focused?.closest("[role=menu]")?.getAttribute("aria-labelledby");
    return (button ? document.getElementById(button) : focused) as HTMLElement | null;
  });
  useEffect(() => () => opener?.focus({ preventScroll: true }), [opener]);
}

export function Dialog(props: Omit<ModalProps, "opened">) {
  useReturnFocus();
  return <Modal opened returnFocus={false} {...props} />;
}

interface FormProps {
  title: string;
  submit: string;
  /** If it rejects, the dialog stays open with the cause and all that was typed. */
  onSubmit: () => Promise<unknown>;
  onClose: () => void;
  /** After success, instead of `onClose`. */
  onDone?: () => void;
  danger?: boolean;
  size?: ModalProps["size"];
  children: ReactNode;
}

export function FormDialog({ title, submit, danger, size, children, ...on }: FormProps) {
  const sending = useMutation({ mutationFn: on.onSubmit, onSuccess: on.onDone ?? on.onClose });
  // A stray Escape must not cost what was typed.
  const [typed, setTyped] = useState(false);
  return (
    <Dialog
      title={title}
      size={size}
      onClose={on.onClose}
      closeOnClickOutside={false}
      closeOnEscape={!typed}
    >
      <form
        onInput={() => setTyped(true)}
        onSubmit={(event) => {
          event.preventDefault();
          event.stopPropagation();
          if (!sending.isPending) sending.mutate();
        }}
      >
        <Stack>
          {children}
          <Stack className={classes.foot} gap="sm">
            <Problem error={sending.error} />
            <Group justify="flex-end" gap="xs">
              <Button variant="default" onClick={on.onClose}>
                Cancel
              </Button>
              <Button type="submit" color={danger ? "red" : undefined} loading={sending.isPending}>
                {submit}
              </Button>
            </Group>
          </Stack>
        </Stack>
      </form>
    </Dialog>
  );
}

/** Asks before something that cannot be undone. `children` says what will be lost. */
export function Confirm({ children, ...form }: Omit<FormProps, "danger">) {
  return (
    <FormDialog danger {...form}>
      <Text size="sm">{children}</Text>
    </FormDialog>
  );
}
