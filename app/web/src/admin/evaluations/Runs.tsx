import { Button, Stack, Text } from "@mantine/core";
import { FlaskConical, Play } from "lucide-react";
import { type ReactNode, useState } from "react";
import { usePages } from "@/api/hooks";
import { STRATEGIES } from "@/search/query";
import { useWorkspace } from "@/session/context";
import { DataTable, More } from "@/ui/DataTable";
import { Section } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { Time } from "@/ui/values";
import { RunLink } from "./links";
import { headline, KINDS, type Run } from "./metrics";
import { NewDataset } from "./NewDataset";
import { POLL_MS, RunMenu, RunStatus } from "./RunMenu";
import { StartRun } from "./StartRun";
import { Trend } from "./Trend";
import { useDatasets } from "./useDatasets";

export function Runs() {
  const mayRun = useWorkspace().can("EVALUATION_RUN");
  const runs = usePages(
    "listEvaluationRuns",
    {},
    { poll: (all) => all.some((run) => !run.finished_at) && POLL_MS },
  );
  const datasets = useDatasets();
  const [dialog, setDialog] = useState<"dataset" | "run" | null>(null);
  const [madeId, setMadeId] = useState<string>();
  const start = mayRun && (
    <Button
      leftSection={<Play size={16} />}
      disabled={datasets.query.isPending}
      onClick={() => setDialog(datasets.all.length ? "run" : "dataset")}
    >
      Start a run
    </Button>
  );
  const none = (
    <Empty icon={FlaskConical} title="No runs yet" action={start}>
      A run asks each question of a dataset, and scores what comes back against what should have.
    </Empty>
  );
  return (
    <Stack gap="lg">
      <Loaded query={runs} empty={none}>
        {(rows) => (
          <>
            <Trend runs={rows} />
            <Section title="All runs" actions={start}>
              <RunsTable rows={rows} />
              <More of={runs} />
            </Section>
          </>
        )}
      </Loaded>
      {dialog === "dataset" && (
        <NewDataset
          onClose={() => setDialog(null)}
          onMade={(id) => {
            setMadeId(id);
            setDialog("run");
          }}
        />
      )}
      {dialog === "run" && <StartRun datasetId={madeId} onClose={() => setDialog(null)} />}
    </Stack>
  );
}

function RunsTable({ rows }: { rows: Run[] }) {
  const datasets = useDatasets();
  const twoLines = (first: ReactNode, second: string) => (
    <>
      {first}
      <Text size="xs" c="dimmed" style={{ overflowWrap: "anywhere" }}>
        <bdi>{second}</bdi>
      </Text>
    </>
  );
  return (
    <DataTable
      label="Runs"
      rows={rows}
      rowKey={(run) => run.id}
      columns={[
        {
          title: "Run",
          cell: (run) => twoLines(<RunLink run={run} />, datasets.nameOf(run.dataset_id)),
        },
        {
          title: "Measures",
          optional: true,
          cell: (run) => twoLines(KINDS[run.kind], STRATEGIES[run.strategy]),
        },
        { title: "Status", cell: (run) => <RunStatus run={run} /> },
        {
          title: "Score",
          end: true,
          optional: true,
          cell: (run) => {
            const main = headline(run.metrics);
            return main ? twoLines(main.value, main.label) : "–";
          },
        },
        { title: "Started", optional: true, cell: (run) => <Time of={run.created_at} /> },
        { title: "Actions", untitled: true, end: true, cell: (run) => <RunMenu run={run} /> },
      ]}
    />
  );
}
