/** A search as the address holds it, and as the API takes it. */

import type { Schema } from "@/api/types";
import { createdBetween, endOf, isDay } from "@/ui/days";

export const STRATEGIES = {
  HYBRID: "Words and meaning",
  KEYWORD: "Words only",
  SEMANTIC: "Meaning only",
} satisfies Record<Schema<"Strategy">, string>;

export const STRATEGY_CHOICES = (Object.keys(STRATEGIES) as Schema<"Strategy">[]).map((value) => ({
  value,
  label: STRATEGIES[value],
}));

export const PAGE_SIZES = [10, 30, 100] as const;

export function searchOf(params: URLSearchParams) {
  const day = (name: string) => [params.get(name)].find(isDay) ?? null;
  const strategy = STRATEGY_CHOICES.find(({ value }) => value === params.get("strategy"));
  const asOf = day("as_of");
  return {
    text: params.get("q")?.trim() ?? "",
    projects: params.getAll("project"),
    sources: params.getAll("source"),
    from: day("from"),
    until: day("until"),
    key: params.get("key") ?? "",
    value: params.get("value") ?? "",
    strategy: strategy?.value ?? "HYBRID",
    history: !asOf && params.get("versions") === "all",
    asOf,
    rerank: params.get("rerank") === "on",
    limit: PAGE_SIZES.find((size) => String(size) === params.get("limit")) ?? PAGE_SIZES[0],
  };
}

export type Search = ReturnType<typeof searchOf>;

export function requestOf(search: Search): Schema<"RetrievalQuery"> {
  const { text, limit, strategy, projects, sources, key, value } = search;
  return {
    text,
    limit,
    strategy,
    // False would also decline a reranker that the workspace uses for every search.
    rerank: search.rerank || null,
    mode: search.history ? "HISTORY" : "CURRENT",
    as_of: search.asOf && endOf(search.asOf),
    filters: {
      // An empty list would match nothing.
      project_ids: projects.length ? projects : null,
      sources: sources.length ? sources : null,
      metadata: key && value ? { [key]: typed(value) } : null,
      ...createdBetween(search.from, search.until),
    },
  };
}

/** Metadata is JSON, in which 2026 and "2026" differ. */
function typed(value: string): unknown {
  try {
    return JSON.parse(value);
  } catch {
    return value;
  }
}
