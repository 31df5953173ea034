import { Badge, Text } from "@mantine/core";
import { Wrench } from "lucide-react";
import { queryClient, readOptions, useClient, useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";
import { usePrincipalName } from "@/session/names";
import { Fold } from "@/ui/Fold";
import { Loaded, Problem } from "@/ui/states";
import { JsonBlock, SensitivityBadge, StatusBadge, Time } from "@/ui/values";
import { Card } from "./Card";
import { Decision } from "./Decision";
import { GENTLY_MS, useCounted } from "./waiting";

type Approval = Schema<"Approval">;

const RISKS = {
  READ: { color: "gray", children: "Only reads" },
  WRITE: { color: "yellow", children: "Makes changes" },
  CONSEQUENTIAL: { color: "red", children: "Consequential" },
};

/** One tool call that needs a decision, with its exact input. */
export function ApprovalCard({ approvalId }: { approvalId: string }) {
  const address = { approval_id: approvalId };
  const { queryKey } = readOptions(useClient(), "getApproval", address);
  const query = useRead("getApproval", address, {
    refetchInterval: ({ state }) => state.data?.status === "PENDING" && !state.error && GENTLY_MS,
  });
  const decide = useWrite("decideApproval", { quiet: true, refresh: ["listStandingApprovals"] });
  const pending = query.data?.status === "PENDING";
  useCounted("listApprovals", pending);
  const nameOf = usePrincipalName();
  const me = useMe().principal_id;

  function send(body: Schema<"ApprovalDecision">, etag: string) {
    decide.mutate(
      { ...address, etag, body },
      {
        onSuccess: (decided) => queryClient.setQueryData(queryKey, decided),
        onError: () => query.refetch(),
      },
    );
  }

  return (
    <Loaded query={query}>
      {(approval) => (
        <Card
          icon={Wrench}
          label={`Call of ${approval.tool}`}
          title={
            <>
              {approval.tool}{" "}
              <Text span inherit c="dimmed" fw={400}>
                version {approval.tool_version}
              </Text>
            </>
          }
          badges={
            <>
              <Badge {...RISKS[approval.risk]} />
              <SensitivityBadge of={approval.sensitivity} />
              {!pending && <StatusBadge of={approval.status} />}
            </>
          }
          pending={pending}
          justDecided={decide.isSuccess && !pending}
        >
          {pending ? (
            <>
              <Text size="sm">{approval.why.message}</Text>
              <Input of={approval} />
            </>
          ) : (
            <Outcome of={approval} />
          )}
          <Text size="xs" c="dimmed">
            Asked by{" "}
            <bdi>{approval.requester_id === me ? "you" : nameOf(approval.requester_id)}</bdi>{" "}
            <Time of={approval.created_at} />
            {pending && (
              <>
                {" · Expires "}
                <Time of={approval.expires_at} />
              </>
            )}
          </Text>
          <Problem error={decide.error} />
          {pending && (
            <Decision
              approval={approval}
              sending={decide.isPending ? decide.variables.body.decision : undefined}
              onDecide={(body) => send(body, approval.etag)}
            />
          )}
        </Card>
      )}
    </Loaded>
  );
}

/** It has no height limit, so that nothing can hide below a fold. */
function Input({ of: { input, destination } }: { of: Approval }) {
  if (!input) {
    return (
      <Text size="sm" c="dimmed">
        The input is hidden, as a document that it drew on is no longer available.
      </Text>
    );
  }
  return (
    <div>
      <Text size="xs" c="dimmed" mb={4}>
        {destination ? "Exact input, for " : "Exact input, which stays in Citewell"}
        <Text span inherit fw={600} c="var(--mantine-color-text)">
          {destination}
        </Text>
      </Text>
      <JsonBlock value={input} />
    </div>
  );
}

function Outcome({ of: approval }: { of: Approval }) {
  const { status, decided_by, decided_at, reason, tool_run_id } = approval;
  const me = useMe().principal_id;
  const nameOf = usePrincipalName();
  const call = useRead(
    "getToolRun",
    { tool_run_id },
    {
      enabled: status === "APPROVED" && approval.requester_id === me,
      refetchInterval: ({ state }) => !state.data?.finished_at && !state.error && 2_000,
    },
  ).data;
  return (
    <>
      <Text size="sm" role="status">
        {decided_at ? (
          <>
            <bdi>{decided_by === me ? "You" : nameOf(decided_by)}</bdi>{" "}
            {status === "APPROVED" ? "approved" : "rejected"} this <Time of={decided_at} />
            {reason ? <bdi>: “{reason}”</bdi> : "."}
          </>
        ) : (
          "It ended without a decision, and the call was not made."
        )}
        {status === "APPROVED" && call?.status === "SUCCEEDED" && " The call succeeded."}
      </Text>
      {status === "APPROVED" && call?.error && (
        <Text size="sm" c="var(--mantine-color-error)">
          {call.error.message}
        </Text>
      )}
      <Fold summary="The input">
        <Input of={approval} />
      </Fold>
    </>
  );
}
