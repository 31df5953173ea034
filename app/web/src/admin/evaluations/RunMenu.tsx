import { Box, Menu, Progress, Select, Stack, Text } from "@mantine/core";
import { useState } from "react";
import { useNavigate } from "react-router";
import { useRead, useWrite } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { RowMenu } from "@/ui/controls";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { count, moment } from "@/ui/format";
import { Loaded } from "@/ui/states";
import { StatusBadge } from "@/ui/values";
import { useLinks } from "./links";
import { nameOf, type Run } from "./metrics";

export const POLL_MS = 1000;

export function RunStatus({ run }: { run: Run }) {
  if (run.status !== "RUNNING")
    return (
      <Box miw="5.5rem">
        <StatusBadge of={run.status} />
      </Box>
    );
  return (
    <Stack gap={4} miw={96} maw={320}>
      <Progress aria-label="Progress" value={Math.round(run.progress * 100)} color="brand.5" />
      <Text size="xs" c="dimmed">
        {count(run.completed_count)} of {count(run.case_count)} cases
      </Text>
    </Stack>
  );
}

export function RunMenu({ run, onDeleted }: { run: Run; onDeleted?: () => void }) {
  const mayRun = useWorkspace().can("EVALUATION_RUN");
  const [dialog, setDialog] = useState<"compare" | "cancel" | "delete" | null>(null);
  const cancel = useWrite("cancelEvaluationRun", {
    refresh: ["listEvaluationRuns", "getEvaluationRun"],
    quiet: true,
  });
  const remove = useWrite("deleteEvaluationRun", {
    refresh: ["listEvaluationRuns"],
    done: "The run was deleted.",
    quiet: true,
  });
  const address = { evaluation_run_id: run.id };
  const close = () => setDialog(null);
  if (!mayRun && !isComparable(run)) return null;
  return (
    <>
      <RowMenu about={nameOf(run)}>
        {isComparable(run) && <Menu.Item onClick={() => setDialog("compare")}>Compare…</Menu.Item>}
        {mayRun && !run.finished_at && (
          <Menu.Item onClick={() => setDialog("cancel")}>Cancel the run</Menu.Item>
        )}
        {mayRun && (
          <Menu.Item color="red" onClick={() => setDialog("delete")}>
            Delete
          </Menu.Item>
        )}
      </RowMenu>
      {dialog === "compare" && <ChooseBaseline run={run} onClose={close} />}
      {dialog === "cancel" && (
        <Confirm
          title="Stop this run?"
          submit="Stop the run"
          onSubmit={() => cancel.mutateAsync(address)}
          onClose={close}
        >
          The results so far are kept, but it cannot be resumed.
        </Confirm>
      )}
      {dialog === "delete" && (
        <Confirm
          title={`Delete ${nameOf(run)}?`}
          submit="Delete"
          onSubmit={() => remove.mutateAsync(address)}
          onClose={close}
          onDone={onDeleted}
        >
          Its scores and the results of its cases will be lost.
        </Confirm>
      )}
    </>
  );
}

export const isComparable = (run: Run) => Boolean(run.finished_at) && run.completed_count > 0;

export function ChooseBaseline({ run, onClose }: { run: Run; onClose: () => void }) {
  const navigate = useNavigate();
  const links = useLinks();
  const runs = useRead("listEvaluationRuns", { limit: 200 }, { staleTime: 0 });
  const others = runs.data?.items.filter((one) => one.id !== run.id && isComparable(one)) ?? [];
  const alike = others.filter((one) => one.dataset_id === run.dataset_id);
  const [chosen, setChosen] = useState<string | null>(null);
  const previous = alike.find((one) => one.created_at < run.created_at) ?? alike[0] ?? others[0];
  const baselineId = chosen ?? previous?.id;
  const compare = async () => {
    if (!baselineId) throw new Error("There is no other finished run to compare it with.");
    await navigate(links.comparison(run.id, baselineId));
  };
  return (
    <FormDialog
      title={`Compare ${nameOf(run)}`}
      submit="Compare"
      onSubmit={compare}
      onClose={onClose}
    >
      <Loaded query={runs}>
        {() => (
          <Select
            label="Baseline"
            description="The run to measure it against. Only the cases that both have are counted."
            placeholder="No other finished run"
            data={others.map(({ id, name, created_at }) => ({
              value: id,
              label: [name, moment(created_at)].filter(Boolean).join(" · "),
            }))}
            value={baselineId ?? null}
            onChange={setChosen}
          />
        )}
      </Loaded>
    </FormDialog>
  );
}
