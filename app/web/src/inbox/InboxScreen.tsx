import { Inbox } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { queryClient } from "@/api/hooks";
import { More } from "@/ui/DataTable";
import { Page, Section } from "@/ui/Page";
import { Empty, Loaded, Problem } from "@/ui/states";
import { ApprovalCard } from "./ApprovalCard";
import { CandidateCard } from "./CandidateCard";
import { RecentDecisions, StandingApprovals } from "./past";
import { usePending } from "./waiting";

const OPEN_MS = 5_000;
const STEP = 10;

interface Request {
  id: string;
  decidable: boolean;
}

/**
 * All that has been pending during this visit, oldest first. A decided card keeps its place and a
 * new one goes last, so the list does not shuffle while it is being read.
 */
function useSeen(read: "getApproval" | "getMemoryCandidate", pending: Request[] | undefined) {
  const [seen, setSeen] = useState<Request[]>([]);
  const known = new Set(seen.map(({ id }) => id));
  const fresh = pending?.filter(({ id }) => !known.has(id)).reverse() ?? [];
  if (fresh.length) setSeen([...seen, ...fresh]);
  // A card whose request was decided elsewhere shows the outcome at once.
  useEffect(() => {
    const open = new Set(pending?.map(({ id }) => id));
    void queryClient.invalidateQueries({
      queryKey: [read],
      predicate: ({ state }) => {
        const shown = state.data as { id: string; status: string } | undefined;
        return !!pending && shown?.status === "PENDING" && !open.has(shown.id);
      },
    });
  }, [read, pending]);
  return seen;
}

export default function InboxScreen() {
  const { approvals, candidates } = usePending(OPEN_MS);
  const calls = useSeen("getApproval", approvals.data);
  const memories = useSeen("getMemoryCandidate", candidates.data);
  const cards = (mine: boolean, requests: Request[], card: (id: string) => ReactNode) =>
    requests.filter(({ decidable }) => decidable === mine).map(({ id }) => card(id));
  const call = (id: string) => <ApprovalCard key={id} approvalId={id} />;
  const memory = (id: string) => <CandidateCard key={id} candidateId={id} />;
  const waits = [...calls, ...memories].some(({ decidable }) => decidable);
  return (
    <Page title="Inbox" width={820} description="Nothing here happens until a person decides.">
      <Loaded query={approvals}>
        {() => (
          <>
            <Problem error={candidates.error} retry={candidates.refetch} />
            {!waits && !candidates.isLoading && (
              <Empty icon={Inbox} title="Nothing is waiting for you">
                Tool calls that need your approval, and things to remember, will appear here.
              </Empty>
            )}
            <Cards title="Tool calls to approve" of={cards(true, calls, call)} />
            <Cards title="Memories to review" of={cards(true, memories, memory)} />
            <Cards
              title="Waiting for others"
              of={[...cards(false, calls, call), ...cards(false, memories, memory)]}
            />
            <StandingApprovals />
            <RecentDecisions except={calls.map(({ id }) => id)} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

function Cards({ title, of: cards }: { title: string; of: ReactNode[] }) {
  const [shown, setShown] = useState(STEP);
  if (!cards.length) return null;
  const rest = {
    hasNextPage: cards.length > shown,
    isFetchingNextPage: false,
    fetchNextPage: () => setShown(shown + STEP),
  };
  return (
    <Section title={title}>
      {cards.slice(0, shown)}
      <More of={rest} />
    </Section>
  );
}
