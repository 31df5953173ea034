import { Text } from "@mantine/core";
import type { Schema } from "@/api/types";
import { DataTable } from "@/ui/DataTable";
import { count, words } from "@/ui/format";
import { Section } from "@/ui/Page";
import { Properties } from "@/ui/Properties";
import { STRATEGIES } from "../query";
import { ran } from "./reading";
import { percent } from "./sentences";

const STEPS: Record<string, { label: string; does: string; uncounted?: true }> = {
  embedding: {
    label: "Reading the question",
    does: "The embedding model turns it into a vector, which stands for its meaning.",
    uncounted: true,
  },
  keyword: { label: "Words", does: "Finds passages with its words. The score is BM25." },
  semantic: { label: "Meaning", does: "Finds the nearest vectors. The score is their cosine." },
  multilingual: {
    label: "Meaning across languages",
    does: "A multilingual model finds the nearest passages in any language. The score is their cosine.",
  },
  access: {
    label: "Access and filters",
    does: "Keeps only what you may read and the filters allow, before anything is ranked.",
    uncounted: true,
  },
  fusion: {
    label: "Combining",
    does: "Scales the scores from 0 to 1, weighs them and adds them.",
  },
  selection: {
    label: "Selecting",
    does: "Takes the best, and passes over near-duplicates unless that is switched off.",
  },
  rerank: {
    label: "Reranking",
    does: "A second model reorders the best. It sees none above its sensitivity ceiling.",
  },
};

export function Steps({ trace }: { trace: Schema<"Trace"> }) {
  const weight = trace.semantic_weight;
  return (
    <Section title="How the search ran">
      <DataTable
        label="Steps"
        rows={trace.stages}
        rowKey={({ name }) => name}
        columns={[
          {
            title: "Step",
            cell: ({ name }) => (
              <>
                {STEPS[name]?.label ?? words(name)}
                <Text size="xs" c="dimmed">
                  {STEPS[name]?.does}
                </Text>
              </>
            ),
          },
          {
            title: "Passages",
            end: true,
            cell: ({ name, candidates }) =>
              STEPS[name]?.uncounted ? "" : count(candidates.length),
          },
          { title: "Time", end: true, cell: (stage) => `${stage.duration_ms.toFixed(1)}\u00a0ms` },
        ]}
      />
      <Properties
        of={{
          "Matched by": STRATEGIES[trace.strategy],
          [ran(trace, "multilingual") ? "Weights in the question's language" : "Weights"]:
            `Words ${percent(1 - weight)}, meaning ${percent(weight)}`,
          "Embedding model": trace.embedding_model ?? "Not used",
          Reranker: trace.reranker ?? "Not used",
          "Search settings": trace.settings_version
            ? `Version ${trace.settings_version}`
            : "The defaults",
        }}
      />
    </Section>
  );
}
