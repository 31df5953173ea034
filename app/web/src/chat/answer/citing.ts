import { createContext } from "react";
import type { Schema } from "@/api/types";
import type { Source } from "@/sources/source";
import type { Span } from "@/ui/text";

/** The quotes from one passage that stand behind one marker. */
export type Cited = [Schema<"Citation">, ...Schema<"Citation">[]];

/** The citations of each marker, lowest marker first. */
export function byMarker(citations: Schema<"Citation">[]): Cited[] {
  const markers = [...new Set(citations.map((one) => one.marker))].sort((a, b) => a - b);
  return markers.map((marker) => citations.filter((one) => one.marker === marker) as Cited);
}

export function sourceOf([first, ...others]: Cited): Source {
  return { ...first.source, more: others.map((one) => one.source.locator) };
}

/** The citation that is open beside the conversation. */
export const OpenContext = createContext<{ opened: Cited | null; open: (cited: Cited) => void }>({
  opened: null,
  open: () => {},
});

/** The answer that a marker stands in. Its claims are in UTF-16 units. */
export const AnswerContext = createContext<{
  citations: Schema<"Citation">[];
  claims: (Span & { citation_ids: string[] })[];
}>({ citations: [], claims: [] });
