import { Badge, Box, Button, Text } from "@mantine/core";
import { ArrowLeftRight } from "lucide-react";
import { Link, useParams } from "react-router";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Chart } from "@/ui/Chart";
import { DataTable } from "@/ui/DataTable";
import { plural } from "@/ui/format";
import { Page, Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { Changed, Worse } from "./Causes";
import { AllRuns, useLinks } from "./links";
import {
  about,
  figure,
  inOrder,
  isTime,
  lowerIsBetter,
  nameOf,
  SCORE_SCALE,
  signed,
} from "./metrics";

type Difference = Schema<"EvaluationDifference">;

const SIGNIFICANT = 0.05;

export function ComparisonScreen() {
  const { runId = "", baselineId = "" } = useParams();
  const links = useLinks();
  const run = useRead("getEvaluationRun", { evaluation_run_id: runId }).data;
  const baseline = useRead("getEvaluationRun", { evaluation_run_id: baselineId }).data;
  const comparison = useRead("compareEvaluationRuns", {
    evaluation_run_id: runId,
    baseline_run_id: baselineId,
  });
  const shared =
    comparison.data && `, on the ${plural(comparison.data.case_count, "case")} in both`;
  const description = run && baseline && (
    <>
      <Text span inherit fw={600} dir="auto">
        {nameOf(run)}
      </Text>{" "}
      against the baseline{" "}
      <Text span inherit fw={600} dir="auto">
        {nameOf(baseline)}
      </Text>
      {shared}.
    </>
  );
  const actions = (
    <>
      <AllRuns />
      <Button
        component={Link}
        to={links.comparison(baselineId, runId)}
        variant="default"
        leftSection={<ArrowLeftRight size={16} />}
      >
        Swap
      </Button>
    </>
  );
  return (
    <Page title="Comparison" description={description} actions={actions}>
      <Loaded query={comparison}>
        {({ metrics, changed, worse }) => (
          <>
            <Differences metrics={inOrder(metrics)} />
            {run && baseline && <Changed names={changed} run={run} baseline={baseline} />}
            {run && <Worse cases={worse} run={run} />}
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Differences({ metrics }: { metrics: [string, Difference][] }) {
  const scores = metrics.filter(([name]) => !isTime(name));
  return (
    <Section title="Differences">
      {scores.length > 0 && (
        <Chart
          label="Scores of both runs"
          shape="rows"
          across="Metric"
          series={["This run", "Baseline"]}
          points={scores.map(([key, { baseline, value }]) => ({
            key,
            label: about(key).label,
            values: [value, baseline],
          }))}
          withoutTable
          {...SCORE_SCALE}
        />
      )}
      <DataTable
        label="Differences"
        rows={metrics}
        rowKey={([name]) => name}
        columns={[
          {
            title: "Metric",
            cell: ([name]) => (
              <>
                {about(name).label}
                <Text size="xs" c="dimmed" visibleFrom="sm">
                  {about(name).meaning}
                </Text>
              </>
            ),
          },
          {
            title: "Baseline",
            end: true,
            optional: true,
            cell: ([name, one]) => figure(name, one.baseline),
          },
          {
            title: "This run",
            end: true,
            optional: true,
            cell: ([name, one]) => figure(name, one.value),
          },
          {
            title: "Change",
            end: true,
            cell: ([name, one]) => (
              <>
                {signed(name, one.difference)}
                <Text size="xs" c="dimmed" hiddenFrom="sm">
                  {figure(name, one.baseline)} to {figure(name, one.value)}
                </Text>
              </>
            ),
          },
          { title: "Verdict", cell: ([name, one]) => <Verdict name={name} of={one} /> },
        ]}
      />
      <Text size="xs" c="dimmed">
        p is how often luck alone would give a change this large. Below {SIGNIFICANT} counts as
        clear, which takes at least six cases that differ. Among many metrics, one may pass by luck.
      </Text>
    </Section>
  );
}

function Verdict({ name, of }: { name: string; of: Difference }) {
  if (Math.abs(of.difference) < 1e-9) return <Badge color="gray">No change</Badge>;
  const better = of.difference > 0 !== lowerIsBetter(name);
  const [gain, loss] = isTime(name) ? ["faster", "slower"] : ["better", "worse"];
  const chance = of.p_value < 0.001 ? "p < 0.001" : `p = ${of.p_value.toFixed(3)}`;
  return (
    <Box miw={104}>
      {of.p_value < SIGNIFICANT ? (
        <Badge color={better ? "green" : "red"}>Clearly {better ? gain : loss}</Badge>
      ) : (
        <Badge color="gray">Could be luck</Badge>
      )}
      <Text size="xs" c="dimmed">
        {chance}, {plural(of.case_count, "case")}
      </Text>
    </Box>
  );
}
