import { Anchor, Badge, Button, Group, Paper, Text } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Brain } from "lucide-react";
import { Link } from "react-router";
import { queryClient, readOptions, refresh, useClient, useRead } from "@/api/hooks";
import type { Output } from "@/api/types";
import { MemoryText, ScopeBadge } from "@/memories/parts";
import { useMe, useWorkspace } from "@/session/context";
import { usePrincipalName } from "@/session/names";
import { Loaded, Problem } from "@/ui/states";
import { SensitivityBadge, Time } from "@/ui/values";
import { Card } from "./Card";
import { GENTLY_MS, useCounted } from "./waiting";

type Choice = "keep" | "replace" | "discard";

const TITLES = { PENDING: "Remember this?", APPROVED: "Remembered", REJECTED: "Not remembered" };
const CHANGED = new Error(
  "The earlier memory has changed since this was proposed. Keep both, or discard this one.",
);

/** One proposed memory, to keep or to discard. */
export function CandidateCard({ candidateId }: { candidateId: string }) {
  const query = useRead(
    "getMemoryCandidate",
    { candidate_id: candidateId },
    {
      refetchInterval: ({ state }) => state.data?.status === "PENDING" && !state.error && GENTLY_MS,
    },
  );
  if (query.error?.status === 404 || query.error?.status === 403) {
    return (
      <Text size="sm" c="dimmed">
        This memory is no longer available.
      </Text>
    );
  }
  return <Loaded query={query}>{(candidate) => <Candidate candidate={candidate} />}</Loaded>;
}

function Candidate({ candidate }: { candidate: Output<"getMemoryCandidate"> }) {
  const { id: candidate_id, etag, status, supersedes_id } = candidate;
  const client = useClient();
  const { to } = useWorkspace();
  const nameOf = usePrincipalName();
  const mine = candidate.principal_id === useMe().principal_id;
  const pending = status === "PENDING";
  useCounted("listMemoryCandidates", pending);

  const rivalled = pending && !!supersedes_id;
  const rival = useRead("getMemory", { memory_id: supersedes_id ?? "" }, { enabled: rivalled });
  const earlier = rivalled && !rival.error ? rival.data : undefined;

  const { queryKey } = readOptions(client, "getMemoryCandidate", { candidate_id });
  const decide = useMutation({
    mutationFn: (choice: Choice) =>
      choice === "discard"
        ? client.call("rejectMemoryCandidate", { candidate_id, etag })
        : client.call("approveMemoryCandidate", {
            candidate_id,
            etag,
            supersede: choice === "replace",
          }),
    onSuccess: (decided) => queryClient.setQueryData(queryKey, decided),
    onError: () => void queryClient.invalidateQueries({ queryKey }),
    onSettled: () => void refresh("listMemories", "getMemory"),
  });
  const changed = decide.error?.code === "SUPERSEDED_MEMORY_CHANGED";
  const button = (choice: Choice) => ({
    size: "xs",
    loading: decide.isPending && decide.variables === choice,
    disabled: rival.isLoading || (decide.isPending && decide.variables !== choice),
    onClick: () => decide.mutate(choice),
  });

  return (
    <Card
      icon={Brain}
      label="Proposed memory"
      title={<span role="status">{TITLES[status]}</span>}
      badges={
        <>
          <ScopeBadge of={candidate} />
          <SensitivityBadge of={candidate.sensitivity} />
          {candidate.origin === "MODEL" && <Badge color="gray">Suggested by the model</Badge>}
        </>
      }
      pending={pending}
      justDecided={decide.isSuccess && !pending}
    >
      {candidate.content && <MemoryText of={candidate.content} />}
      {earlier && (
        <Paper bg="var(--surface)" p="xs">
          <Text size="xs" c="dimmed">
            It is much like this earlier memory
          </Text>
          <MemoryText of={earlier.content} />
        </Paper>
      )}
      {pending && (!mine || candidate.expires_at) && (
        <Text size="xs" c="dimmed">
          Proposed by <bdi>{mine ? "you" : nameOf(candidate.principal_id)}</bdi>{" "}
          <Time of={candidate.created_at} />
          {candidate.expires_at && (
            <>
              {" · Expires "}
              <Time of={candidate.expires_at} />
            </>
          )}
        </Text>
      )}
      {status === "APPROVED" && (
        <Text size="xs" c="dimmed">
          {supersedes_id && "It replaced an earlier memory. "}
          <Anchor component={Link} to={to("memories")} inherit underline="always">
            See all memories
          </Anchor>
        </Text>
      )}
      <Problem error={changed ? CHANGED : decide.error} />
      {pending && candidate.decidable && (
        <Group gap="xs">
          {earlier && !changed && <Button {...button("replace")}>Replace it</Button>}
          <Button variant={earlier ? "default" : "filled"} {...button("keep")}>
            {earlier ? "Keep both" : "Keep"}
          </Button>
          <Button variant="default" {...button("discard")}>
            Discard
          </Button>
        </Group>
      )}
      {pending && !candidate.decidable && mine && (
        <Group gap="xs">
          <Text size="sm" flex="1 1 10rem">
            Waiting for a curator, as others would see it.
          </Text>
          <Button variant="default" {...button("discard")}>
            Withdraw
          </Button>
        </Group>
      )}
    </Card>
  );
}
