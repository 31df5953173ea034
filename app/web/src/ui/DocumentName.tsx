import { useRead } from "@/api/hooks";
import { titleOf } from "./format";

export function useKnownDocument(document_id: string) {
  return useRead("getDocument", { document_id }, { staleTime: 60_000 });
}

/** For an id that the API has just shown to be readable: a refused read goes in the audit log. */
export function DocumentName({ id }: { id: string }) {
  const { data, error } = useKnownDocument(id);
  return <bdi>{data ? titleOf(data) : error ? "A document" : "…"}</bdi>;
}
