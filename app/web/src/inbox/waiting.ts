import { useEffect } from "react";
import { refresh, useAll } from "@/api/hooks";
import { useChannel } from "@/live/useChannel";
import { useWorkspace } from "@/session/context";

export const GENTLY_MS = 20_000;

/** What is undecided, whether it waits for this person or was asked by them. */
export function usePending(refetchInterval: number) {
  const { can } = useWorkspace();
  // The reads below go on, for where a proxy lets no socket through.
  useChannel(can("TOOL_USE") ? "workspace" : null, ({ type }) => {
    if (type === "subscribed" || type.startsWith("approval.")) recount("listApprovals");
  });
  const pending = { status: "PENDING" } as const;
  return {
    approvals: useAll("listApprovals", pending, { enabled: can("TOOL_USE"), refetchInterval }),
    candidates: useAll("listMemoryCandidates", pending, {
      enabled: can("MEMORY_PROPOSE"),
      refetchInterval,
    }),
  };
}

/** How many approvals and memory candidates wait for this person's decision. */
export function useWaiting(): number {
  const { approvals, candidates } = usePending(GENTLY_MS);
  const all = [...(approvals.data ?? []), ...(candidates.data ?? [])];
  return all.filter((one) => one.decidable).length;
}

/** A card in a chat learns of a request, and of its end, before the sidebar's next read. */
export function useCounted(list: "listApprovals" | "listMemoryCandidates", pending: boolean) {
  useEffect(() => {
    if (!pending) return;
    recount(list);
    return () => recount(list);
  }, [list, pending]);
}

const due = new Set<string>();

/** Many cards that appear together cause one read. */
function recount(list: "listApprovals" | "listMemoryCandidates"): void {
  if (due.has(list)) return;
  due.add(list);
  setTimeout(() => {
    due.delete(list);
    void refresh(list);
  }, 300);
}
