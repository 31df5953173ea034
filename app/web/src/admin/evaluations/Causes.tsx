/** Where to look for the cause of a difference between two runs. */

import { Badge, Box, Group } from "@mantine/core";
import type { ReactNode } from "react";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { DataTable, More } from "@/ui/DataTable";
import { plural, words } from "@/ui/format";
import { Section } from "@/ui/Page";
import { useFirst } from "@/ui/useFirst";
import { CaseLink } from "./CaseResults";
import { useConditions } from "./conditions";
import { about, inOrder, type Run, signed } from "./metrics";

const wrapped = (text: ReactNode) => <Box style={{ overflowWrap: "anywhere" }}>{text}</Box>;

export function Changed({ names, run, baseline }: { names: string[]; run: Run; baseline: Run }) {
  const conditionsOf = useConditions();
  const [before, after] = [conditionsOf(baseline), conditionsOf(run)];
  const now = (name: string) => {
    const value = after[name]?.[1];
    // Documents can change while their number does not.
    return value === before[name]?.[1] ? `${value ?? ""} (not the same)` : value;
  };
  const same = "Nothing: both had the same settings, models and documents.";
  return (
    <Section title="What changed" description={!names.length && same}>
      {names.length > 0 && (
        <DataTable
          label="What changed"
          rows={names}
          rowKey={(name) => name}
          columns={[
            { title: "Condition", cell: (name) => after[name]?.[0] ?? words(name) },
            { title: "Baseline", cell: (name) => wrapped(before[name]?.[1]) },
            { title: "This run", cell: (name) => wrapped(now(name)) },
          ]}
        />
      )}
    </Section>
  );
}

export function Worse({ cases, run }: { cases: Schema<"EvaluationRegression">[]; run: Run }) {
  const first = useFirst(cases, 20);
  // Results cannot be asked for by case, so those beyond the first page go by their ids.
  const results = useRead(
    "listEvaluationResults",
    { evaluation_run_id: run.id, limit: 200 },
    { enabled: cases.length > 0 },
  );
  const byCase = new Map(results.data?.items.map((result) => [result.case_id, result]));
  const description = cases.length ? `${plural(cases.length, "case")}, the worst first.` : "None.";
  return (
    <Section title="Cases that got worse" description={description}>
      {cases.length > 0 && (
        <DataTable
          label="Cases that got worse"
          rows={first.rows}
          rowKey={({ case_id }) => case_id}
          columns={[
            {
              title: "Question",
              cell: ({ case_id }) => {
                const result = byCase.get(case_id);
                return result ? <CaseLink run={run} result={result} /> : wrapped(`Case ${case_id}`);
              },
            },
            {
              title: "Change",
              cell: ({ differences }) => (
                <Group gap={4}>
                  {inOrder(differences).map(([name, difference]) => (
                    <Badge key={name} miw="max-content" color="gray">
                      {about(name).label} {signed(name, difference)}
                    </Badge>
                  ))}
                </Group>
              ),
            },
          ]}
        />
      )}
      <More of={first} />
    </Section>
  );
}
