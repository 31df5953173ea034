import { Button, Group, Paper, Text } from "@mantine/core";
import { GitCompareArrows } from "lucide-react";
import { useState } from "react";
import { useNavigate, useParams } from "react-router";
import { useRead } from "@/api/hooks";
import { Chart } from "@/ui/Chart";
import { count, plural } from "@/ui/format";
import { Page, Section } from "@/ui/Page";
import { Properties } from "@/ui/Properties";
import { Loaded, Problem, Warnings } from "@/ui/states";
import { Tiles } from "@/ui/Tiles";
import { CaseResults } from "./CaseResults";
import { useConditions } from "./conditions";
import { AllRuns, useLinks } from "./links";
import { about, figure, inOrder, isTime, nameOf, type Run, SCORE_SCALE } from "./metrics";
import { ChooseBaseline, isComparable, POLL_MS, RunMenu, RunStatus } from "./RunMenu";

export function RunScreen() {
  const { runId = "" } = useParams();
  const navigate = useNavigate();
  const links = useLinks();
  const query = useRead(
    "getEvaluationRun",
    { evaluation_run_id: runId },
    {
      refetchInterval: ({ state }) =>
        isUnderWay(state.data) && state.error?.status !== 404 && POLL_MS,
    },
  );
  const run = query.data;
  const [comparing, setComparing] = useState(false);
  const actions = (
    <>
      <AllRuns />
      {run && isComparable(run) && (
        <Button
          variant="default"
          leftSection={<GitCompareArrows size={16} />}
          onClick={() => setComparing(true)}
        >
          Compare
        </Button>
      )}
      {run && <RunMenu run={run} onDeleted={() => navigate(links.runs, { replace: true })} />}
    </>
  );
  return (
    <Page
      title={run ? nameOf(run) : "Run"}
      description={run && <Summary run={run} />}
      actions={actions}
    >
      <Loaded query={query}>{(found) => <Report run={found} />}</Loaded>
      {run && comparing && <ChooseBaseline run={run} onClose={() => setComparing(false)} />}
    </Page>
  );
}

const isUnderWay = (run: Run | undefined) => run !== undefined && !run.finished_at;

function Summary({ run }: { run: Run }) {
  const { status, completed_count: done, case_count: all } = run;
  if (status === "RUNNING") return <RunStatus run={run} />;
  const cases = done < all ? `${count(done)} of ${plural(all, "case")}` : plural(all, "case");
  return (
    <Group gap="xs">
      <RunStatus run={run} />
      <Text inherit>
        {status === "QUEUED" ? "A workspace runs one evaluation at a time." : cases}
      </Text>
    </Group>
  );
}

function Report({ run }: { run: Run }) {
  const conditions = useConditions()(run);
  const metrics = inOrder(run.metrics);
  const scores = metrics.filter(([name]) => !isTime(name));
  const tiles = metrics.map(([name, value]) => {
    const { label, meaning } = about(name);
    const cases = run.case_counts[name] ?? 0;
    const note = cases < run.completed_count ? `${meaning} (${plural(cases, "case")})` : meaning;
    return { label, value: figure(name, value), note };
  });
  return (
    <>
      <Problem error={run.error && new Error(run.error.message)} />
      <Warnings of={run.warnings} />
      {metrics.length > 0 && (
        <Section
          title="Scores"
          description={
            scores.length
              ? "From 0 to 1."
              : "Only times were measured, because no case names a right document."
          }
        >
          <Tiles of={tiles} />
          {scores.length > 0 && (
            <Chart
              label="Scores"
              shape="rows"
              across="Metric"
              series={["Score"]}
              points={scores.map(([key, value]) => ({
                key,
                label: about(key).label,
                values: [value],
              }))}
              withoutTable
              {...SCORE_SCALE}
            />
          )}
        </Section>
      )}
      <Section title="How it was run">
        <Paper withBorder p="md">
          <Properties of={Object.fromEntries(Object.values(conditions))} />
        </Paper>
      </Section>
      <CaseResults run={run} />
    </>
  );
}
