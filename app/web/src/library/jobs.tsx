/** A document's ingestion: how far it is, and the buttons that stop it and start it again. */

import { Button, Group, Progress, Text } from "@mantine/core";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { titleOf, words } from "@/ui/format";
import { LIBRARY_READS, useQueue } from "./uploads/queue";

export function JobBar({ of: { stage, progress } }: { of: Schema<"JobProgress"> }) {
  const percent = Math.round(progress * 100);
  return (
    <Group gap="xs" wrap="nowrap">
      <Progress size="sm" flex="0 1 7rem" value={percent} aria-label="Progress" />
      <Text size="xs" c="dimmed" flex="none">
        {stage ? `${words(stage)}, ${percent}%` : "Waiting"}
      </Text>
    </Group>
  );
}

export function CancelJob({ of: document }: { of: Schema<"Document"> }) {
  const cancel = useWrite("cancelIngestionJob", { refresh: LIBRARY_READS });
  const { job, editable, status } = document;
  // A ready document's job only renews its index.
  if (!job || !editable || status !== "INGESTING") return null;
  return (
    <Button
      size="compact-xs"
      variant="default"
      aria-label={`Cancel ${titleOf(document)}`}
      loading={cancel.isPending}
      onClick={() => cancel.mutate({ job_id: job.id })}
    >
      Cancel
    </Button>
  );
}

export function RetryJob({ of: document }: { of: Schema<"Document"> }) {
  const retry = useWrite("createIngestionJob", { refresh: LIBRARY_READS });
  const queue = useQueue();
  const { id, editable, status } = document;
  if (!editable || status !== "FAILED") return null;
  return (
    <Button
      size="compact-xs"
      variant="default"
      aria-label={`Retry ${titleOf(document)}`}
      loading={retry.isPending}
      onClick={() => {
        queue.forget(id);
        retry.mutate({ document_id: id });
      }}
    >
      Retry
    </Button>
  );
}
