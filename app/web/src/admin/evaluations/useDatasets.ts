import { useAll } from "@/api/hooks";

export function useDatasets() {
  const query = useAll("listEvaluationDatasets", {});
  const all = query.data ?? [];
  const nameOf = (id: string | null) => {
    if (!id) return "Cases sent with the run";
    return (
      all.find((dataset) => dataset.id === id)?.name ?? (query.data ? "A deleted dataset" : "…")
    );
  };
  return { query, all, nameOf };
}
