import type { Schema } from "@/api/types";
import { plural } from "@/ui/format";
import { candidatesOf, ran, type Story } from "./reading";

const ordinals = new Intl.PluralRules("en", { type: "ordinal" });
const ENDINGS: Record<string, string> = { one: "st", two: "nd", few: "rd" };

export const ordinal = (rank: number) => `${rank}${ENDINGS[ordinals.select(rank)] ?? "th"}`;
export const percent = (share: number) => `${Math.round(share * 100)}%`;

const best = (rank: number) => (rank === 1 ? "the best" : `the ${ordinal(rank)} best`);

function found(story: Story, trace: Schema<"Trace">): string {
  const { keyword, semantic, multilingual, parts } = story;
  if (multilingual) {
    const byWords = keyword ? `, and ${best(keyword.rank)} by words` : "";
    return `It is ${best(multilingual.rank)} match by meaning across languages${byWords}`;
  }
  if (keyword && semantic) {
    if (keyword.rank === semantic.rank) {
      return `It is ${best(keyword.rank)} match both by words and by meaning`;
    }
    const ranks = `${best(keyword.rank)} match by words and ${best(semantic.rank)} by meaning`;
    if (parts && parts.words > 2 * parts.meaning)
      return `It is ${ranks}, and owes most to its words`;
    if (parts && parts.meaning > 2 * parts.words)
      return `It is ${ranks}, and owes most to its meaning`;
    return `It is ${ranks}`;
  }
  const [side, other, stage] = keyword
    ? ["words", "meaning", "semantic"]
    : ["meaning", "words", "keyword"];
  const match = `It is ${best((keyword ?? semantic)?.rank ?? 1)} match by ${side}`;
  return candidatesOf(trace, stage).length ? `${match}, but was not found by ${other}` : match;
}

function moved(story: Story, rank: number, reranked: boolean): string {
  const { passed, edition, selection, rerank } = story;
  if (!selection) return "";
  if (rerank && rank !== selection.rank) {
    const way = rank < selection.rank ? "up" : "down";
    return `; the reranker then moved it ${way} from ${ordinal(selection.rank)}`;
  }
  if (edition) return "; it changed places with another edition of the same text";
  if (reranked && !rerank) return "; the reranker did not see it, so it kept its place";
  return passed ? `; it moved up past ${plural(passed, "near-duplicate")}` : "";
}

/** Why a passage stands at `rank`, in one sentence. */
export function why(story: Story, rank: number, trace: Schema<"Trace">): string {
  return `${found(story, trace)}${moved(story, rank, Boolean(trace.reranker))}.`;
}

/** How the search as a whole was weighed. */
export function method(trace: Schema<"Trace">): string {
  const byWords = candidatesOf(trace, "keyword").length > 0;
  const byMeaning = candidatesOf(trace, "semantic").length > 0;
  const weight = trace.semantic_weight;
  const reranked = trace.reranker ? " A reranker then read the best and reordered them." : "";
  if (ran(trace, "multilingual")) {
    return `This search crossed languages. Passages in the question's language were scored for its words and its meaning, and the others mainly by a multilingual model, which compares meaning across languages.${reranked}`;
  }
  if (byWords && byMeaning) {
    const shares = `Words counted for ${percent(1 - weight)} and meaning for ${percent(weight)}.`;
    return `Passages were scored twice: for sharing the question's words, rare ones above all, and for being close to it in meaning. ${shares}${reranked}`;
  }
  if (byWords) {
    return `Passages were scored only for sharing the question's words, rare ones above all.${reranked}`;
  }
  const cause =
    trace.strategy === "HYBRID" ? "No passage had the question's words, so they" : "Passages";
  return `${cause} were scored only for being close in meaning.${reranked}`;
}
