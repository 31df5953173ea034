import { Badge, Group, Stack, Title, Tooltip, VisuallyHidden } from "@mantine/core";
import { use, useEffect, useEffectEvent, useMemo, useState } from "react";
import { refresh, useAll, useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { Presence } from "@/live/Presence";
import { useProjectName } from "@/session/names";
import { Fold } from "@/ui/Fold";
import { useTitle } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { SensitivityBadge } from "@/ui/values";
import { ConversationMenu, nameOf } from "./ConversationMenu";
import classes from "./chat.module.css";
import { ExchangeView } from "./ExchangeView";
import { exchangesOf, isWhole } from "./exchanges";
import { Foot } from "./Foot";
import { useLive } from "./live";
import { ShareButton } from "./Sharing";
import { StandingContext } from "./standing";
import { useFollowing } from "./useFollowing";
import { useTogether } from "./useTogether";

export function Conversation({ conversation }: { conversation: Schema<"Conversation"> }) {
  const { id, status, project_id, sensitivity } = conversation;
  useTitle(nameOf(conversation));
  const isAuthor = use(StandingContext) === "AUTHOR";
  useTogether(conversation);
  const projectName = useProjectName();
  const messages = useAll("listMessages", { conversation_id: id }, { staleTime: 0, gcTime: 0 });
  const exchanges = useMemo(() => exchangesOf(messages.data ?? []), [messages.data]);

  // Only the last run can be going on, and an answer is stored when it ends.
  const last = exchanges.at(-1);
  const open = last && !isWhole(last.answer) ? last : undefined;
  const run = useRead("getRun", { run_id: open?.runId ?? "" }, { enabled: Boolean(open) });
  const runningId = open && !open.answer && !run.data?.finished_at ? open.runId : undefined;
  const live = useLive(id, runningId);
  // A quick run can end between the two reads, before its stream has opened.
  const missedId = open && !open.answer && run.data?.answer?.id;
  useEffect(() => {
    if (missedId) void refresh("listMessages", "getConversation");
  }, [missedId]);

  const { scroller, follow } = useFollowing();
  const [answered, setAnswered] = useState(false);
  const onRun = useEffectEvent(() => {
    setAnswered(true);
    follow();
  });
  useEffect(() => {
    if (runningId) onRun();
  }, [runningId]);

  return (
    <div className={classes.screen}>
      <Group className={classes.bar} gap="xs" wrap="nowrap">
        <Title order={1} fz="sm" lineClamp={1} flex={1} dir="auto">
          {nameOf(conversation)}
        </Title>
        {conversation.shared_with && <Presence channel={`conversation:${id}`} />}
        {project_id && (
          <Badge maw="30%" visibleFrom="xs">
            {projectName(project_id)}
          </Badge>
        )}
        <Tooltip
          label="The most sensitive thing in this conversation. It decides which models may be used."
          multiline
          maw={260}
        >
          <Group flex="none">
            <SensitivityBadge of={sensitivity} />
          </Group>
        </Tooltip>
        {isAuthor && <ShareButton conversation={conversation} />}
        {isAuthor && <ConversationMenu conversation={conversation} />}
      </Group>
      <div ref={scroller} className={classes.scroller}>
        <Stack className={classes.column} py="xl" gap="xl">
          <Loaded query={messages}>
            {() =>
              exchanges.map((exchange) => {
                const { runId, superseded, said } = exchange;
                const view = (
                  <ExchangeView
                    key={runId}
                    conversationId={id}
                    exchange={exchange}
                    live={runId === runningId ? live : undefined}
                    mayRetry={isAuthor && !runningId && !superseded && status === "ACTIVE"}
                  />
                );
                if (!superseded) return view;
                const summary = (
                  <span className={classes.oneLine}>Earlier attempt: {said[0]?.content}</span>
                );
                return (
                  <Fold key={runId} summary={summary}>
                    {view}
                  </Fold>
                );
              })
            }
          </Loaded>
        </Stack>
      </div>
      <VisuallyHidden role="status">
        {answered && !runningId && "The answer has ended."}
      </VisuallyHidden>
      <div className={classes.foot}>
        <div className={classes.column}>
          <Foot conversation={conversation} runningId={runningId} />
        </div>
      </div>
    </div>
  );
}
