import { Anchor, Badge, Group, Text } from "@mantine/core";
import { useEffect, useState } from "react";
import { usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { ordinal } from "@/search/trace/sentences";
import { DataTable, More } from "@/ui/DataTable";
import { Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { CaseDialog } from "./CaseDialog";
import { about, figure, type Run } from "./metrics";

type Result = Schema<"EvaluationResult">;

const PAGE = 50;

export function CaseResults({ run }: { run: Run }) {
  const results = usePages("listEvaluationResults", { evaluation_run_id: run.id, limit: PAGE });
  const { refetch, hasNextPage, isFetching, isError } = results;
  // New results only ever join the end of the list.
  const behind = !hasNextPage && (results.data?.length ?? 0) < run.completed_count;
  useEffect(() => {
    if (!behind || isFetching || isError) return;
    const timer = setTimeout(refetch, 300);
    return () => clearTimeout(timer);
  }, [behind, isFetching, isError, refetch]);
  if (!run.completed_count) return null;
  const measured = (name: string) => results.data?.some(({ metrics }) => name in metrics) ?? false;
  const metric = (name: string, optional: boolean) =>
    measured(name) && {
      title: about(name).label,
      end: true,
      optional,
      cell: ({ metrics }: Result) =>
        metrics[name] === undefined ? "–" : figure(name, metrics[name]),
    };
  return (
    <Section title="Cases">
      <Loaded query={results}>
        {(rows) => (
          <DataTable
            label="Cases"
            rows={rows}
            rowKey={(result) => result.id}
            columns={[
              { title: "Question", cell: (result) => <CaseLink run={run} result={result} /> },
              { title: "Outcome", cell: (result) => <Outcome result={result} /> },
              metric("ndcg_at_10", true),
              metric("recall_at_10", true),
              metric("latency_ms", true),
            ]}
          />
        )}
      </Loaded>
      <More of={results} />
    </Section>
  );
}

export function CaseLink({ run, result }: { run: Run; result: Result }) {
  const [opened, setOpened] = useState(false);
  return (
    <>
      <Anchor
        component="button"
        display="block"
        size="sm"
        ta="start"
        onClick={() => setOpened(true)}
      >
        <Text span inherit lineClamp={2} dir="auto" style={{ overflowWrap: "anywhere" }}>
          {result.query ?? `Case ${result.case_id}`}
        </Text>
      </Anchor>
      {opened && <CaseDialog run={run} result={result} onClose={() => setOpened(false)} />}
    </>
  );
}

function Outcome({ result: { metrics, forbidden_found } }: { result: Result }) {
  const { mrr, answer_present, abstention_answerable, abstention_unanswerable } = metrics;
  // One case's MRR is 1 over the rank of its first right document.
  const rank = mrr && Math.round(1 / mrr);
  const badges: [when: unknown, color: string, label: string][] = [
    [forbidden_found, "red", "Forbidden document"],
    [rank, rank === 1 ? "green" : "gray", `Found ${ordinal(rank ?? 0)}`],
    [mrr === 0, "yellow", "Not found"],
    [answer_present === 1, "green", "Right answer"],
    [answer_present === 0 && !abstention_answerable, "yellow", "Other answer"],
    [abstention_answerable === 1, "yellow", "Wrongly declined"],
    [abstention_unanswerable === 1, "green", "Rightly declined"],
    [abstention_unanswerable === 0, "yellow", "Should have declined"],
  ];
  return (
    <Group gap={4}>
      {badges.map(
        ([when, color, label]) =>
          Boolean(when) && (
            <Badge key={label} miw="max-content" color={color}>
              {label}
            </Badge>
          ),
      )}
    </Group>
  );
}
