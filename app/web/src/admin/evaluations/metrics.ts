/** What each metric is called and what it means. See `docs/evaluation.md`. */

import type { Schema } from "@/api/types";
import { count, moment, words } from "@/ui/format";

export type Run = Schema<"EvaluationRun">;

export const KINDS = { RETRIEVAL: "Search", ANSWER: "Search and answers" };

// In the order in which they are shown. `#` stands for the cut-off.
const METRICS: Record<string, [label: string, meaning: string]> = {
  answer_present: ["Right answers", "The answer contains an expected one"],
  groundedness_model_judged: ["Grounded", "Every claim is supported, says the model itself"],
  citation_validity: ["Exact quotes", "Quotes that match their source"],
  abstention_unanswerable: ["Rightly declined", "No answer where the documents have none"],
  abstention_answerable: ["Wrongly declined", "No answer where there is one; lower is better"],
  "ndcg_at_#": ["nDCG@#", "How near the top the right documents are"],
  "recall_at_#": ["Recall@#", "Right documents that are in the first #"],
  "precision_at_#": ["Precision@#", "How much of the first # is right"],
  mrr: ["MRR", "How soon the first right document comes"],
  latency_ms: ["Search time", "For one search"],
  latency_p50_ms: ["Search time", "Half took less"],
  latency_p95_ms: ["Slow searches", "19 in 20 took less"],
  answer_latency_ms: ["Answer time", "For one answer"],
  answer_latency_p50_ms: ["Answer time", "Half took less"],
  answer_latency_p95_ms: ["Slow answers", "19 in 20 took less"],
};
const ORDER = Object.keys(METRICS);
const CUT_OFF = /(?<=_at_)\d+$/;

const familyOf = (name: string) => name.replace(CUT_OFF, "#");

export function about(name: string) {
  const cutOff = name.match(CUT_OFF)?.[0] ?? "";
  const [label, meaning] = METRICS[familyOf(name)] ?? [words(name), ""];
  return { label: label.replace("#", cutOff), meaning: meaning.replace("#", cutOff) };
}

export function inOrder<Value>(metrics: Record<string, Value> | null): [string, Value][] {
  const place = (name: string) => ORDER.indexOf(familyOf(name)) + 1 || ORDER.length + 1;
  return Object.entries(metrics ?? {}).sort(([a], [b]) => place(a) - place(b));
}

export const isTime = (name: string) => name.endsWith("_ms");
export const lowerIsBetter = (name: string) => isTime(name) || name === "abstention_answerable";

export const score = (value: number) => value.toFixed(3);

export function figure(name: string, value: number): string {
  return isTime(name) ? `${count(Math.round(value))}\u00a0ms` : score(value);
}

export function signed(name: string, difference: number): string {
  const size = figure(name, Math.abs(difference));
  return size === figure(name, 0) ? size : `${difference > 0 ? "+" : "−"}${size}`;
}

/** The props of a chart whose values run from 0 to 1. */
export const SCORE_SCALE = { most: 1, fractions: true, format: score, formatTick: count };

/** The one metric that best sums up a run or a case. */
export function headline(metrics: Schema<"EvaluationMetrics"> | null) {
  const name = ["answer_present", "ndcg_at_10", "abstention_unanswerable"].find(
    (one) => metrics?.[one] !== undefined,
  );
  return name && { label: about(name).label, value: score(metrics?.[name] ?? 0) };
}

export const nameOf = (run: Run) => run.name ?? `Run of ${moment(run.created_at)}`;
