import { Button, Group, SegmentedControl, Select, Stack } from "@mantine/core";
import { Brain, Plus } from "lucide-react";
import { useState } from "react";
import { usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { CandidateCard } from "@/inbox/CandidateCard";
import { useWorkspace } from "@/session/context";
import { More } from "@/ui/DataTable";
import { Dialog } from "@/ui/dialogs";
import { Page } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { AddMemory } from "./forms";
import { MemoryCard } from "./MemoryCard";

const SCOPES = [
  { value: "ALL", label: "All" },
  { value: "USER", label: "Yours" },
  { value: "PROJECT", label: "Projects" },
  { value: "WORKSPACE", label: "Everyone's" },
] as const;

const STATUSES = [
  { value: "ACTIVE", label: "In use" },
  { value: "EXPIRED", label: "Expired" },
  { value: "SUPERSEDED", label: "Replaced" },
] as const;

export default function MemoriesScreen() {
  const mayAdd = useWorkspace().can("MEMORY_PROPOSE");
  const [scope, setScope] = useState<Schema<"MemoryScope"> | "ALL">("ALL");
  const [status, setStatus] = useState<Schema<"MemoryStatus">>("ACTIVE");
  const [adding, setAdding] = useState(false);
  const [undecided, setUndecided] = useState<string | null>(null);
  const memories = usePages(
    "listMemories",
    { status, scope: scope === "ALL" ? undefined : scope },
    { keepPrevious: true },
  );
  const filtered = scope !== "ALL" || status !== "ACTIVE";
  const empty = (
    <Empty icon={Brain} title={filtered ? "No such memories" : "Nothing is remembered yet"}>
      {mayAdd && !filtered && "Add one here, or say in a chat: “Remember that I work part time.”"}
    </Empty>
  );
  return (
    <Page
      title="Memories"
      width={820}
      description="Short notes that answers draw on when they bear on a question."
      actions={
        mayAdd && (
          <Button leftSection={<Plus size={16} />} onClick={() => setAdding(true)}>
            Add a memory
          </Button>
        )
      }
    >
      <Group justify="space-between" gap="xs">
        <SegmentedControl aria-label="Whose" data={[...SCOPES]} value={scope} onChange={setScope} />
        <Select
          aria-label="Status"
          w={140}
          data={STATUSES}
          value={status}
          onChange={(value) => value && setStatus(value)}
        />
      </Group>
      <Loaded query={memories} empty={empty}>
        {(items) => (
          <Stack gap="xs">
            {items.map((memory) => (
              <MemoryCard key={memory.id} memory={memory} />
            ))}
          </Stack>
        )}
      </Loaded>
      <More of={memories} />
      {adding && <AddMemory onUndecided={setUndecided} onClose={() => setAdding(false)} />}
      {undecided && (
        <Dialog title="Your new memory" size="lg" onClose={() => setUndecided(null)}>
          <CandidateCard candidateId={undecided} />
        </Dialog>
      )}
    </Page>
  );
}
