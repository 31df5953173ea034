/** What a run's figures depend on, in words, under the names that a comparison's `changed` uses. */

import { STRATEGIES } from "@/search/query";
import { usePrincipalName, useProjectName } from "@/session/names";
import { count, moment, plural, words } from "@/ui/format";
import { KINDS, type Run } from "./metrics";
import { useDatasets } from "./useDatasets";

function settingsOf(settings: Record<string, unknown>) {
  const { version, semantic_weight, remove_duplicates, multilingual } = settings;
  if (!version) return "The defaults";
  const weight = typeof semantic_weight === "number" && Math.round(semantic_weight * 100);
  const notable = [
    weight !== false && `meaning counts for ${weight}%`,
    !remove_duplicates && "duplicates are kept",
    multilingual && "across languages",
  ];
  return [`Version ${version}`, ...notable].filter(Boolean).join(", ");
}

function rerankerOf({ configuration: used, kind }: Run): string | null {
  if (!used) return null;
  const { rerank } = used.retrieval_settings;
  if (rerank && used.reranker) return used.reranker;
  const inSearches = rerank ? "None" : "Switched off";
  return kind === "ANSWER"
    ? `${inSearches}, but answers use the built-in cross-encoder`
    : inSearches;
}

function filtersOf({ filters }: Run, projectName: (id: string) => string): string {
  if (!filters) return "Shown only to the person who started it";
  const { project_ids, ...others } = filters;
  const given = Object.entries(others).filter(([, value]) => value != null);
  return (
    [
      project_ids && `Projects: ${project_ids.map(projectName).join(", ")}`,
      ...given.map(([name, value]) => `${words(name)}: ${JSON.stringify(value)}`),
    ]
      .filter(Boolean)
      .join("; ") || "None"
  );
}

export function useConditions() {
  const datasets = useDatasets();
  const personName = usePrincipalName();
  const projectName = useProjectName();
  return (run: Run): Record<string, [label: string, value: string | null]> => {
    const { configuration: used, corpus } = run;
    const ingesting = corpus?.ingesting ? `, and ${count(corpus.ingesting)} still being read` : "";
    return {
      started: ["Started", `${moment(run.created_at)}, by ${personName(run.created_by)}`],
      dataset: ["Dataset", datasets.nameOf(run.dataset_id)],
      kind: ["Measures", KINDS[run.kind]],
      strategy: ["Matched by", STRATEGIES[run.strategy]],
      k: ["Cut-off", `The first ${plural(run.k, "document")}`],
      filters: ["Filters", filtersOf(run, projectName)],
      corpus: ["Library", corpus && plural(corpus.documents, "document") + ingesting],
      retrieval_settings: ["Search settings", used && settingsOf(used.retrieval_settings)],
      embedding_model: ["Embedding model", used?.embedding_model ?? null],
      reranker: ["Reranker", rerankerOf(run)],
      chat_model: ["Chat model", used && (used.chat_model ?? "None, so answers are extracts")],
      analysis_version: ["Word analysis", used && `Version ${used.analysis_version}`],
    };
  };
}
