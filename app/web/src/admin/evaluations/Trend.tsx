import { Select } from "@mantine/core";
import { useState } from "react";
import { Chart } from "@/ui/Chart";
import { moment } from "@/ui/format";
import { Section } from "@/ui/Page";
import { about, type Run, SCORE_SCALE } from "./metrics";
import { useDatasets } from "./useDatasets";

const FOLLOWED = ["ndcg_at_10", "recall_at_10", "mrr", "answer_present"];

/** Scores can be compared only over the same cases, so it shows whole runs of one dataset. */
export function Trend({ runs }: { runs: Run[] }) {
  const datasets = useDatasets();
  const [chosen, setChosen] = useState<string | null>(null);
  const whole = runs.filter(
    (run) =>
      run.completed_count === run.case_count &&
      FOLLOWED.some((name) => name in (run.metrics ?? {})),
  );
  const groups = [...new Set(whole.map((run) => run.dataset_id))]
    .map((id) => ({
      value: id ?? "none",
      label: datasets.nameOf(id),
      runs: whole.filter((run) => run.dataset_id === id).reverse(),
    }))
    .filter((group) => group.runs.length > 1);
  const group = groups.find(({ value }) => value === chosen) ?? groups[0];
  if (!group) return null;
  const names = FOLLOWED.filter((name) => group.runs.some((run) => name in (run.metrics ?? {})));
  const picker = groups.length > 1 && (
    <Select
      aria-label="Dataset to chart"
      size="xs"
      data={groups.map(({ value, label }) => ({ value, label }))}
      value={group.value}
      onChange={setChosen}
    />
  );
  const description =
    group.value === "none"
      ? "These runs brought their own cases, which may differ."
      : `${group.label}, oldest run first. Higher is better.`;
  return (
    <Section title="Scores over time" description={description} actions={picker}>
      <Chart
        label="Scores over time"
        shape="lines"
        across="Run"
        series={names.map((name) => about(name).label)}
        points={group.runs.map((run) => ({
          key: run.id,
          label: run.name ?? moment(run.created_at),
          values: names.map((name) => run.metrics?.[name]),
        }))}
        {...SCORE_SCALE}
      />
    </Section>
  );
}
