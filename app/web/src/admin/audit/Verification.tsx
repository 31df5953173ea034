import { Alert, Button, FileButton, Group, List, Stack, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { ShieldAlert, ShieldCheck } from "lucide-react";
import { useRef } from "react";
import { refresh, useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { textOf } from "@/ui/files";
import { count, plural } from "@/ui/format";
import { Problem } from "@/ui/states";

/** The form of `citewell audit verify --checkpoint`, so that either can read the other's. */
type CheckpointFile = Schema<"AuditLogsVerificationRequest">;

async function checkpointIn(file: File, workspaceId?: string) {
  let logs: CheckpointFile["logs"];
  try {
    logs = (JSON.parse(await textOf(file)) as CheckpointFile).logs?.filter(
      (log) => log.workspace_id === workspaceId,
    );
  } catch {
    throw new Error(`${file.name} is not a checkpoint file.`);
  }
  const checkpoint = logs?.[0]?.checkpoint;
  if (!checkpoint?.length) throw new Error(`${file.name} has no checkpoint of this workspace.`);
  return checkpoint;
}

function save({ workspace_id, checkpoint }: Schema<"AuditVerification">): void {
  const content: CheckpointFile = { logs: [{ workspace_id, checkpoint }] };
  const href = URL.createObjectURL(new Blob([JSON.stringify(content)]));
  const download = `audit-checkpoint-${new Date().toISOString().slice(0, 10)}.json`;
  Object.assign(document.createElement("a"), { href, download }).click();
  URL.revokeObjectURL(href);
}

export function useVerification() {
  const client = useClient();
  return useMutation({
    mutationFn: async (file: File | null) => {
      const checkpoint = file ? await checkpointIn(file, client.workspaceId) : [];
      return client.call("verifyAuditEvents", { body: { checkpoint } });
    },
    onSuccess: () => void refresh("listAuditEvents"),
  });
}

export function Verification({ of }: { of: ReturnType<typeof useVerification> }) {
  const { data: found, variables: file } = of;
  const resetFile = useRef<() => void>(null);
  const compare = (
    <FileButton
      resetRef={resetFile}
      accept=".json"
      inputProps={{ "aria-label": "Checkpoint file" }}
      onChange={(chosen) => {
        if (chosen) of.mutate(chosen);
        resetFile.current?.();
      }}
    >
      {(button) => (
        <Button variant="default" size="xs" {...button}>
          Check against a checkpoint
        </Button>
      )}
    </FileButton>
  );
  if (of.error) {
    return (
      <Stack gap="xs">
        <Problem error={of.error} />
        {file && <div>{compare}</div>}
      </Stack>
    );
  }
  if (!found) return null;
  const events = plural(found.event_count, "event");
  const closing = { withCloseButton: true, closeButtonLabel: "Close", onClose: of.reset };
  if (found.intact) {
    return (
      <Alert color="green" icon={<ShieldCheck />} title="The log is intact" {...closing}>
        <Text size="sm">
          Checked {events}, and found no sign that any was altered, removed or forged.{" "}
          {file
            ? `The log still leads up to the checkpoint in ${file.name}.`
            : "A return of the whole log to an earlier copy shows only against a checkpoint, so save one and keep it elsewhere."}
        </Text>
        <Group gap="xs" mt="sm">
          <Button variant="default" size="xs" onClick={() => save(found)}>
            Save a checkpoint
          </Button>
          {compare}
        </Group>
      </Alert>
    );
  }
  const lines = new Set(found.problems.map(describe));
  return (
    <Alert color="red" icon={<ShieldAlert />} title="The log is not intact" {...closing}>
      <Text size="sm">
        Checked {events}, and found {plural(found.problem_count, "problem")}
        {found.problem_count > found.problems.length && `. The first ${found.problems.length} are`}:
      </Text>
      <List size="sm" mt="xs" mah={240} tabIndex={0} style={{ overflowY: "auto" }}>
        {[...lines].map((line) => (
          <List.Item key={line}>{line}</List.Item>
        ))}
      </List>
    </Alert>
  );
}

function describe({ message, event_id, lane, position, last_position }: Schema<"AuditProblem">) {
  const gap = last_position && last_position !== position ? ` to ${count(last_position)}` : "";
  const place = [
    event_id && `event ${event_id}`,
    lane && `chain ${lane.slice(0, 8)}`,
    position && `position ${count(position)}${gap}`,
  ].filter(Boolean);
  return place.length ? `${message} (${place.join(", ")})` : message;
}
