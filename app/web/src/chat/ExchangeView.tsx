import { Alert, Button, Group, Loader, Stack, Text } from "@mantine/core";
import { CircleAlert, RotateCcw } from "lucide-react";
import { memo, use, useDeferredValue, useMemo } from "react";
import { announceFailure, useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { CandidateCard } from "@/inbox/CandidateCard";
import { useWorkspace } from "@/session/context";
import { Actions } from "./answer/Actions";
import { Caveats } from "./answer/Caveats";
import { Prose } from "./answer/Prose";
import { Sources } from "./answer/Sources";
import { Steps } from "./answer/Steps";
import { type Exchange, isWhole } from "./exchanges";
import type { Live } from "./live";
import { Question } from "./Question";
import { NOTHING, stored } from "./shown";
import { NO_CLIENT_TOOLS, StandingContext } from "./standing";

interface Props {
  conversationId: string;
  exchange: Exchange;
  /** While its run goes on. */
  live?: Live;
  mayRetry: boolean;
}

export const ExchangeView = memo(function ExchangeView({
  conversationId,
  exchange,
  live,
  mayRetry,
}: Props) {
  const { runId, said, answer } = exchange;
  const { can } = useWorkspace();
  const standing = use(StandingContext);
  const whole = isWhole(answer);
  const kept = useMemo(() => answer && stored(answer), [answer]);
  // Parsing each piece of a fast stream must not hold up typing.
  const arriving = useDeferredValue(live?.shown);
  const shown = kept ?? arriving ?? NOTHING;

  const retrying = useWrite("retryMessage", {
    refresh: ["listMessages", "listMailbox"],
    quiet: true,
  });
  const question = mayRetry && !retrying.isPending ? said[0] : undefined;
  const again = (message_id: string, body: Schema<"Retry">) =>
    retrying.mutateAsync({
      message_id,
      body: { ...body, overrides: { ...body.overrides, ...NO_CLIENT_TOOLS } },
    });
  const onClick = (body: Schema<"Retry">) =>
    question && (() => void again(question.id, body).catch(announceFailure));

  return (
    <Stack component="article" gap="md" aria-label={said[0]?.content.slice(0, 80) ?? "Answer"}>
      {said.map((message, at) => (
        <Question
          key={message.id}
          conversationId={conversationId}
          message={message}
          onEdit={mayRetry && at === 0 ? (content) => again(message.id, { content }) : undefined}
        />
      ))}
      <Stack gap="xs">
        <Steps shown={shown} runId={runId} />
        {shown.content && (
          <Prose
            content={shown.content}
            mode={shown.mode}
            citations={shown.citations}
            claims={shown.claims}
            nearest={shown.nearest}
          />
        )}
        {live && !answer && <Progress live={live} />}
        {answer && (
          <Caveats answer={answer} onExtracts={onClick({ overrides: { extractive: true } })} />
        )}
        {answer && <Sources citations={shown.citations} />}
        {can("MEMORY_PROPOSE") &&
          standing === "AUTHOR" &&
          answer?.memory_candidate_ids?.map((id) => <CandidateCard key={id} candidateId={id} />)}
        {answer && whole && (
          <Actions conversationId={conversationId} answer={answer} onRetry={onClick({})} />
        )}
        {!whole && !live && <Ending runId={runId} onRetry={onClick({})} />}
      </Stack>
    </Stack>
  );
});

function Progress({ live: { shown, connected } }: { live: Live }) {
  let doing = "Searching";
  if (!connected) doing = "The connection was lost. Reconnecting";
  else if (shown.content) doing = "Writing";
  else if (shown.toolRunIds.length) doing = "Waiting for tools";
  else if (shown.reasoning) doing = "Thinking";
  return (
    <Group gap="xs" role="status">
      <Loader type="dots" size={20} />
      <Text size="sm" c="dimmed">
        {doing}…
      </Text>
    </Group>
  );
}

/** Why there is no whole answer. */
function Ending({ runId, onRetry }: { runId: string; onRetry?: () => void }) {
  const { data: run } = useRead("getRun", { run_id: runId });
  if (run?.status !== "FAILED" && run?.status !== "CANCELLED") return null;
  return (
    <>
      {run.error && (
        <Alert color="red" p="xs" icon={<CircleAlert size={16} />}>
          {run.error.message}
        </Alert>
      )}
      <Group gap="sm">
        {onRetry && (
          <Button
            size="xs"
            variant="default"
            leftSection={<RotateCcw size={14} />}
            onClick={onRetry}
          >
            Ask again
          </Button>
        )}
        <Text size="sm" c="dimmed">
          {run.status === "CANCELLED" && "This answer was stopped. "}
          {run.answer?.content && "What it says was not checked against the sources."}
        </Text>
      </Group>
    </>
  );
}
