import { useSearchParams } from "react-router";
import type { Schema } from "@/api/types";
import { SENSITIVITIES } from "@/ui/values";

export const STATUSES = { READY: "Ready", INGESTING: "Processing", FAILED: "Failed" } as const;

export interface Filters {
  q?: string;
  folder?: string;
  pattern?: string;
  status?: Schema<"DocumentStatus">;
  project_id?: string;
  sensitivity?: Schema<"Sensitivity">;
}

/** They are kept in the address, so a filtered list can be bookmarked and passed on. */
export function useFilters() {
  const [given, setGiven] = useSearchParams();
  const oneOf = <Value>(name: string, values: Value[]) =>
    values.find((value) => value === given.get(name));
  const filters: Filters = {
    q: given.get("q")?.trim().slice(0, 200) || undefined,
    folder: given.get("folder")?.split("/").filter(Boolean).join("/") || undefined,
    pattern: given.get("pattern")?.trim().slice(0, 200) || undefined,
    status: oneOf("status", Object.keys(STATUSES) as Schema<"DocumentStatus">[]),
    project_id: given.get("project_id") || undefined,
    sensitivity: oneOf("sensitivity", SENSITIVITIES),
  };
  function change(changes: { [Name in keyof Filters]?: string | null }) {
    // From the address itself, which is ahead of this render when changes come quickly.
    const next = new URLSearchParams(location.search);
    for (const [name, value] of Object.entries(changes)) {
      if (value) next.set(name, value);
      else next.delete(name);
    }
    setGiven(next, { replace: true });
  }
  const { folder, ...narrowing } = filters;
  return {
    filters,
    change,
    filtered: Object.values(narrowing).some(Boolean),
    clear: () => setGiven(folder ? { folder } : {}, { replace: true }),
  };
}

/** A folder shows what is directly in it, but a search looks through its subfolders too. */
export function asQuery<Some extends Filters>(filters: Some) {
  return { ...filters, recursive: filters.q || filters.pattern ? true : undefined };
}

/** For a link that keeps the filters, but not the open document's version. */
export function useFilterQuery(): string {
  const kept = new URLSearchParams(useSearchParams()[0]);
  kept.delete("version");
  return kept.size ? `?${kept}` : "";
}
