import { Button, Checkbox, Group, Text, TextInput } from "@mantine/core";
import { type MouseEvent, useState } from "react";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";

type Body = Schema<"ApprovalDecision">;
type Reach = NonNullable<Body["remember"]>;

/** Where an approval can stand for later calls. Any other cause asks every time. */
function useReaches({ why, decidable, tool_run_id }: Schema<"Approval">): Reach[] {
  const enabled = decidable && why.code === "WRITES";
  const conversation_id = useRead("getToolRun", { tool_run_id }, { enabled }).data?.conversation_id;
  const conversation = useRead(
    "getConversation",
    { conversation_id: conversation_id ?? "" },
    { enabled: enabled && !!conversation_id },
  ).data;
  if (!enabled || !conversation) return [];
  return conversation.project_id ? ["CONVERSATION", "PROJECT"] : ["CONVERSATION"];
}

interface Props {
  approval: Schema<"Approval">;
  sending?: Body["decision"];
  onDecide: (body: Body) => void;
}

export function Decision({ approval, sending, onDecide }: Props) {
  const reaches = useReaches(approval);
  const [remember, setRemember] = useState<Reach | null>(null);
  const [reason, setReason] = useState<string | null>(null);
  const mine = approval.requester_id === useMe().principal_id;
  if (!approval.decidable && !mine) return null;
  const button = (decision: Body["decision"]) => ({
    size: "xs",
    loading: sending === decision,
    disabled: !!sending && sending !== decision,
    // Cards move up as one is decided, so a double click's second half could land on the next.
    onClick: ({ detail }: MouseEvent) =>
      detail < 2 &&
      onDecide({
        decision,
        reason: reason?.trim() || null,
        remember: decision === "APPROVE" ? remember : null,
      }),
  });
  return (
    <>
      {reaches.map((reach) => (
        <Checkbox
          key={reach}
          size="xs"
          label={`Don't ask again in this ${reach.toLowerCase()}`}
          description={remember === reach && "Later calls of this tool will run, with any input."}
          checked={remember === reach}
          onChange={({ target }) => setRemember(target.checked ? reach : null)}
        />
      ))}
      {reason !== null && (
        <TextInput
          autoFocus
          size="xs"
          label="Reason"
          dir="auto"
          maxLength={2000}
          value={reason}
          onChange={({ target }) => setReason(target.value)}
        />
      )}
      <Group gap="xs">
        {approval.decidable ? (
          <Button {...button("APPROVE")}>Approve</Button>
        ) : (
          <Text size="sm" flex="1 1 10rem">
            Waiting for {approval.approver === "ADMIN" ? "an admin" : "a decision"}.
          </Text>
        )}
        <Button variant="default" {...button("REJECT")}>
          {approval.decidable ? "Reject" : "Withdraw"}
        </Button>
        {approval.decidable && reason === null && (
          <Button size="xs" variant="subtle" color="gray" onClick={() => setReason("")}>
            Add a reason
          </Button>
        )}
      </Group>
    </>
  );
}
