import { Button, Group, Stack, Text, TextInput } from "@mantine/core";
import { useTimeout } from "@mantine/hooks";
import { useQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { readOptions, useClient } from "@/api/hooks";
import type { Input, OperationId, Output } from "@/api/types";
import { CopyIcon } from "./controls";
import { Dialog, useReturnFocus } from "./dialogs";
import { Loaded } from "./states";

export interface Closable {
  onClose: () => void;
}

/** A screen's one open dialog. Render `dialog` where a change in a list cannot unmount it. */
export function useDialog() {
  const [shown, open] = useState<ReactNode>(null);
  return { dialog: shown && <Opened>{shown}</Opened>, open, close: () => open(null) };
}

/** Returns the focus even when one dialog has led to another. */
function Opened({ children }: { children: ReactNode }) {
  useReturnFocus();
  return children;
}

interface FreshProps<Id extends OperationId> extends Closable {
  read: Id;
  input: Input<Id>;
  children: (resource: Output<Id>) => ReactNode;
}

/** Reads what a dialog edits, just once: a newer ETag on older fields would undo another's edit. */
export function Fresh<Id extends OperationId>({ read, input, children, onClose }: FreshProps<Id>) {
  const { queryKey, queryFn } = readOptions(useClient(), read, input);
  const query = useQuery({
    queryKey: ["editing", ...queryKey],
    queryFn,
    staleTime: "static",
    gcTime: 0,
  });
  const [slow, setSlow] = useState(false);
  useTimeout(() => setSlow(true), 400, { autoInvoke: true });
  if (query.data) return children(query.data);
  if (!slow && !query.error) return null;
  return (
    <Dialog title={query.error ? "This cannot be opened" : "Opening…"} onClose={onClose}>
      <Loaded query={query}>{() => null}</Loaded>
    </Dialog>
  );
}

interface SecretProps extends Closable {
  title: string;
  label: string;
  /** The service leaves it out when it answers a repeated request. */
  value: string | undefined;
  children: ReactNode;
}

export function SecretDialog({ title, label, value, children, onClose }: SecretProps) {
  return (
    <Dialog title={title} size="lg" onClose={onClose} closeOnClickOutside={false}>
      <Stack>
        <Text size="sm">
          {value
            ? children
            : "The answer was lost on its way, and is not given twice. Make another."}
        </Text>
        {value && (
          <TextInput
            label={label}
            description="Copy it now. It is not shown again."
            value={value}
            readOnly
            data-autofocus
            onFocus={(event) => event.currentTarget.select()}
            rightSection={<CopyIcon value={value} />}
            rightSectionPointerEvents="all"
            styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)" } }}
          />
        )}
        <Group justify="flex-end">
          <Button onClick={onClose}>Done</Button>
        </Group>
      </Stack>
    </Dialog>
  );
}
