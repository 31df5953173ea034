/** What is shown in place of content: while it loads, when there is none, and when it fails. */

import { Alert, Button, Code, EmptyState, Skeleton, Stack, Text } from "@mantine/core";
import { CircleAlert, type LucideIcon, SearchX, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { ApiError } from "@/api/client";
import type { Schema } from "@/api/types";

export function Loading({ rows = 4 }: { rows?: number }) {
  return (
    <Stack gap="sm" role="status" aria-label="Loading" aria-busy>
      {Array.from({ length: rows }, (_, row) => 1 - row / (rows + 1)).map((opacity) => (
        <Skeleton key={opacity} h={36} opacity={opacity} />
      ))}
    </Stack>
  );
}

interface EmptyProps {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

export function Empty({ icon: Icon, title, children, action }: EmptyProps) {
  return (
    <EmptyState
      variant="light"
      py={48}
      px="md"
      icon={<Icon />}
      title={title}
      description={children}
    >
      {action && <EmptyState.Actions>{action}</EmptyState.Actions>}
    </EmptyState>
  );
}

export function Missing({ action }: { action?: ReactNode }) {
  return (
    <Empty icon={SearchX} title="This is not available" action={action}>
      It may have been deleted, or you may not have access to it.
    </Empty>
  );
}

export function Problem({ error, retry }: { error: Error | null; retry?: () => unknown }) {
  if (!error) return null;
  const requestId = error instanceof ApiError && error.status >= 500 && error.requestId;
  return (
    <Alert color="red" icon={<CircleAlert size={18} />} p="sm">
      {error.message}
      {requestId && <Text size="xs">Request {requestId}</Text>}
      {retry && (
        <Button display="block" mt="xs" size="xs" variant="default" onClick={() => retry()}>
          Try again
        </Button>
      )}
    </Alert>
  );
}

export function Warnings({ of }: { of: Schema<"Notice">[] }) {
  return of.map(({ code, message }) => (
    <Alert
      key={code + message}
      role="note"
      color="yellow"
      p="xs"
      icon={<TriangleAlert size={16} />}
    >
      {withCode(message)}
    </Alert>
  ));
}

/** The service puts commands and the names of settings between backticks. */
function withCode(message: string): ReactNode[] {
  return Array.from(message.matchAll(/`([^`]+)`|`?[^`]*/g), ({ 0: text, 1: code, index }) =>
    code ? (
      <Code key={index} c="inherit" bg="none" p={0} fz="0.92em" fw={600}>
        {code}
      </Code>
    ) : (
      text
    ),
  );
}

interface Read<Data> {
  data: Data | undefined;
  error: ApiError | null;
  refetch: () => unknown;
}

interface LoadedProps<Data> {
  query: Read<Data>;
  children: (data: Data) => ReactNode;
  /** Shown for an empty array. */
  empty?: ReactNode;
}

export function Loaded<Data>({ query, children, empty }: LoadedProps<Data>) {
  const { data, error, refetch } = query;
  // What was read before stays through an outage, but not once access to it has ended.
  if (error?.status === 404 || error?.status === 403) return <Missing />;
  if (data === undefined) return error ? <Problem error={error} retry={refetch} /> : <Loading />;
  return (
    <>
      <Problem error={error} retry={refetch} />
      {empty && Array.isArray(data) && !data.length ? empty : children(data)}
    </>
  );
}
