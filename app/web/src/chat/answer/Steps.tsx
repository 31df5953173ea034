/** What the model did on the way to its answer. */

import { Anchor, Stack, Text } from "@mantine/core";
import { use } from "react";
import { Link } from "react-router";
import { useRead } from "@/api/hooks";
import { ApprovalCard } from "@/inbox/ApprovalCard";
import { useWorkspace } from "@/session/context";
import { Fold } from "@/ui/Fold";
import { plural } from "@/ui/format";
import { JsonBlock, StatusBadge } from "@/ui/values";
import type { Shown } from "../shown";
import { StandingContext } from "../standing";
import classes from "./answer.module.css";
import { Markdown } from "./Markdown";

export function Steps({ shown, runId }: { shown: Shown; runId: string }) {
  const { reasoning, toolRunIds, refusals } = shown;
  const isReader = use(StandingContext) === "READER";
  if (!reasoning && !toolRunIds.length && !refusals.length) return null;
  return (
    <Stack gap={2}>
      {reasoning && (
        <Fold summary="Reasoning">
          <div className={classes.prose} data-quiet>
            <Markdown text={reasoning} />
          </div>
        </Fold>
      )}
      {isReader
        ? toolRunIds.length > 0 && (
            <Text size="sm" c="dimmed">
              {plural(toolRunIds.length, "tool call")}
            </Text>
          )
        : toolRunIds.map((id) => <ToolCall key={id} id={id} runId={runId} />)}
      {[...new Set(refusals.map((one) => one.message))].map((message) => (
        <Text key={message} size="sm" c="dimmed">
          A tool call was refused. {message}
        </Text>
      ))}
    </Stack>
  );
}

function ToolCall({ id, runId }: { id: string; runId: string }) {
  const { to } = useWorkspace();
  const { data: call } = useRead("getToolRun", { tool_run_id: id });
  const { data: run } = useRead(
    "getRun",
    { run_id: runId },
    { enabled: call?.tool === "delegate" },
  );
  const child = run?.children?.find(({ tool_run_id }) => tool_run_id === id);
  if (!call) return null;
  const summary = (
    <>
      <Text span inherit truncate>
        {child ? `Delegated to ${child.preset}` : `Tool: ${call.tool}`}
      </Text>
      <StatusBadge of={child?.background ? "IN_THE_BACKGROUND" : call.status} />
    </>
  );
  const part = (title: string, value: unknown) =>
    value != null && (
      <>
        <Text size="xs" c="dimmed">
          {title}
        </Text>
        <JsonBlock value={value} maxHeight={280} />
      </>
    );
  return (
    <>
      <Fold summary={summary}>
        <Stack gap={6}>
          {call.redacted && <Text size="sm">It drew on a source that you can no longer read.</Text>}
          {child && (
            <Anchor component={Link} to={to(`chat/${child.conversation_id}`)} size="sm">
              Open the task
            </Anchor>
          )}
          {part("Input", call.input)}
          {part("Output", call.output)}
          {call.error && <Text size="sm">{call.error.message}</Text>}
        </Stack>
      </Fold>
      {call.status === "AWAITING_APPROVAL" && call.approval_id && (
        <ApprovalCard approvalId={call.approval_id} />
      )}
    </>
  );
}
