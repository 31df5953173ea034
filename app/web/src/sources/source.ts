import type { Schema } from "@/api/types";

/** A document to show. A `Passage` and a citation's `source` both fit. */
export interface Source {
  document_id: string;
  /** By default, the current one. */
  version_id?: string;
  /** The words to highlight and scroll to. */
  locator?: Schema<"Locator">;
  /** Further words to highlight, where a claim rests on several sentences. */
  more?: Schema<"Locator">[];
}

/** Where in its document a passage stands, such as "Page 3 · Leave › Sick days". */
export function placeOf({ page, sheet, heading_path }: Schema<"Locator">): string {
  const headings = heading_path?.filter((heading) => heading !== sheet).join(" › ");
  return [page && `Page ${page}`, sheet, headings].filter(Boolean).join(" · ");
}

export interface Version {
  document_id: string;
  version_id: string;
}
