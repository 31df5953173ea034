/** What the model did on the way to its answer. */

import { Stack, Text } from "@mantine/core";
import { useRead } from "@/api/hooks";
import { ApprovalCard } from "@/inbox/ApprovalCard";
import { Fold } from "@/ui/Fold";
import { JsonBlock, StatusBadge } from "@/ui/values";
import type { Shown } from "../shown";
import classes from "./answer.module.css";
import { Markdown } from "./Markdown";

export function Steps({ shown: { reasoning, toolRunIds, refusals } }: { shown: Shown }) {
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
      {toolRunIds.map((id) => (
        <ToolCall key={id} id={id} />
      ))}
      {[...new Set(refusals.map((one) => one.message))].map((message) => (
        <Text key={message} size="sm" c="dimmed">
          A tool call was refused. {message}
        </Text>
      ))}
    </Stack>
  );
}

function ToolCall({ id }: { id: string }) {
  const { data: call } = useRead("getToolRun", { tool_run_id: id });
  if (!call) return null;
  const summary = (
    <>
      <Text span inherit truncate>
        Tool: {call.tool}
      </Text>
      <StatusBadge of={call.status} />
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
