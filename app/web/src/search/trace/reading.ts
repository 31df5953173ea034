/** Turns a trace's lists of scores into the story of each passage. See `retrieval/fusion.py`. */

import type { Schema } from "@/api/types";

type Trace = Schema<"Trace">;

export interface Standing {
  rank: number;
  score: number;
}

export interface Story {
  keyword?: Standing;
  semantic?: Standing;
  multilingual?: Standing;
  fusion?: Standing;
  /** After near-duplicates were removed. */
  selection?: Standing;
  rerank?: Standing;
  /** How many near-duplicates stood between it and the selected passage above it. */
  passed: number;
  /** It changed places with another edition of its text. */
  edition: boolean;
  /** What each side added to the combined score, if that can still be worked out. */
  parts?: { words: number; meaning: number };
}

const MIN_COSINE_RANGE = 0.1;
const QUOTED_PHRASE = /["“„«「].{2,}["”“»」]/;

export function ran(trace: Trace, stage: string): boolean {
  return trace.stages.some(({ name }) => name === stage);
}

export function candidatesOf(trace: Trace, stage: string) {
  return trace.stages.find(({ name }) => name === stage)?.candidates ?? [];
}

export function readTrace(trace: Trace) {
  const standings = (stage: string) =>
    new Map<string, Standing>(
      candidatesOf(trace, stage).map(({ chunk_id, score }, at) => [
        chunk_id,
        { rank: at + 1, score },
      ]),
    );
  const keyword = standings("keyword");
  const semantic = standings("semantic");
  const multilingual = standings("multilingual");
  const fusion = standings("fusion");
  const selection = standings("selection");
  const rerank = standings("rerank");

  const weight = trace.semantic_weight;
  const bestWords = candidatesOf(trace, "keyword")[0]?.score;
  const cosines = candidatesOf(trace, "semantic").map(({ score }) => score);
  const bestCosine = Math.max(...cosines);
  const floor = Math.min(...cosines, bestCosine - MIN_COSINE_RANGE);
  const byWords = (score: number) => (bestWords ? ((1 - weight) * score) / bestWords : 0);
  const byMeaning = (score: number) => (weight * (score - floor)) / (bestCosine - floor);

  // The scales hang on each side's best and worst, which the caller may no longer be able to read.
  const differs = [...fusion].some(([id, { score }]) => {
    const cosine = semantic.get(id)?.score;
    if (cosine === undefined) return false;
    return Math.abs(byWords(keyword.get(id)?.score ?? 0) + byMeaning(cosine) - score) > 0.01;
  });
  // Searching across languages and quoting a phrase both rescale the sum of the two sides.
  const rescaled = ran(trace, "multilingual") || (differs && QUOTED_PHRASE.test(trace.text));
  const incomplete = differs && !rescaled;
  // Editions swap places after near-duplicates are removed, and the places keep their scores.
  const kept = [...fusion.keys()].filter((id) => selection.has(id));
  const places = [...selection.keys()].filter((id) => fusion.has(id));

  function storyOf(id: string): Story {
    const [words, meaning] = [keyword.get(id), semantic.get(id)];
    const total = (fusion.get(id) ?? selection.get(id))?.score ?? 0;
    // A passage that one side alone found owes it everything, even one with no vector.
    const fromWords = words ? Math.min(total, meaning ? byWords(words.score) : total) : 0;
    const above = kept[kept.indexOf(id) - 1];
    const rankAbove = above ? (fusion.get(above)?.rank ?? 0) : 0;
    return {
      passed: Math.max(0, (fusion.get(id)?.rank ?? 0) - rankAbove - 1),
      edition: kept.indexOf(id) !== places.indexOf(id),
      keyword: words,
      semantic: meaning,
      multilingual: multilingual.get(id),
      fusion: fusion.get(id),
      selection: selection.get(id),
      rerank: rerank.get(id),
      parts: incomplete || rescaled ? undefined : { words: fromWords, meaning: total - fromWords },
    };
  }

  return { storyOf, incomplete };
}

export type Fate = "duplicate" | "reranked" | "outscored";

/** Those that were combined but are not among `shown`, best first. */
export function leftOut(trace: Trace, shown: Set<string>, hadRoom: boolean) {
  const fused = candidatesOf(trace, "fusion");
  const selected = candidatesOf(trace, "selection");
  const selectedIds = new Set(selected.map(({ chunk_id }) => chunk_id));
  const last = fused.findIndex(({ chunk_id }) => chunk_id === selected.at(-1)?.chunk_id);
  // Selection goes down the list until it has enough, and passes over nothing but duplicates.
  const reached = hadRoom || (last < 0 && selected.length) ? fused.length : last;
  const wouldShow = new Set([...selectedIds].slice(0, shown.size));
  return fused.flatMap((candidate, at) => {
    const id = candidate.chunk_id;
    if (shown.has(id)) return [];
    const passedOver = !selectedIds.has(id) && at < reached;
    const fate: Fate = passedOver ? "duplicate" : wouldShow.has(id) ? "reranked" : "outscored";
    return [{ ...candidate, rank: at + 1, fate }];
  });
}
