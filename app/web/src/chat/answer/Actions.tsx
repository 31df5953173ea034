import { Group, Text, Textarea } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { GitBranch, ListTree, RotateCcw, ThumbsDown, ThumbsUp } from "lucide-react";
import { use, useState } from "react";
import { useNavigate } from "react-router";
import { announce, announceFailure, useClient, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { placeOf } from "@/sources/source";
import { CopyIcon, IconButton } from "@/ui/controls";
import { FormDialog } from "@/ui/dialogs";
import { titleOf } from "@/ui/format";
import { useFork } from "../changes";
import { StandingContext } from "../standing";

interface Props {
  conversationId: string;
  answer: Schema<"Message">;
  onRetry?: () => void;
}

/** Markers mean nothing elsewhere without their sources. */
function withSources({ content, citations }: Schema<"Message">): string {
  const lines = citations.map(({ marker, source }) =>
    [`[${marker}] ${titleOf(source)}`, placeOf(source.locator)].filter(Boolean).join(", "),
  );
  return [content, [...new Set(lines)].join("\n")].join("\n\n").trimEnd();
}

export function Actions({ conversationId, answer, onRetry }: Props) {
  const client = useClient();
  const navigate = useNavigate();
  const { to } = useWorkspace();
  const [rating, setRating] = useState<Schema<"Rating"> | null>(null);
  const standing = use(StandingContext);
  const { fork, forking } = useFork(conversationId);

  async function openTrace() {
    const { trace_id } = await client.call("getRun", { run_id: answer.run_id });
    if (trace_id) await navigate(to(`traces/${trace_id}`));
    else announce("No search is kept for this answer.");
  }

  const thumb = (value: Schema<"Rating">) => ({
    "aria-pressed": answer.rating === value,
    ...(answer.rating === value && { variant: "light", color: "brand" }),
    onClick: () => setRating(value),
  });
  return (
    <Group gap={2} ml={-6} wrap="nowrap" c="dimmed">
      {!answer.redacted && <CopyIcon value={withSources(answer)} label="Copy the answer" />}
      {!answer.redacted && standing === "AUTHOR" && (
        <>
          <IconButton icon={ThumbsUp} label="Good answer" {...thumb("UP")} />
          <IconButton icon={ThumbsDown} label="Bad answer" {...thumb("DOWN")} />
        </>
      )}
      {onRetry && <IconButton icon={RotateCcw} label="Ask again" onClick={onRetry} />}
      {!answer.superseded && standing !== "DELEGATED" && (
        <IconButton
          icon={GitBranch}
          label="Fork from here"
          loading={forking}
          onClick={() => fork(answer.id)}
        />
      )}
      {standing !== "READER" && (
        <IconButton
          icon={ListTree}
          label="Why these sources?"
          onClick={() => openTrace().catch(announceFailure)}
        />
      )}
      <Text size="xs" ml="xs" truncate>
        {answer.model}
      </Text>
      {rating && (
        <FeedbackDialog messageId={answer.id} rating={rating} onClose={() => setRating(null)} />
      )}
    </Group>
  );
}

interface FeedbackProps {
  messageId: string;
  rating: Schema<"Rating">;
  onClose: () => void;
}

function FeedbackDialog({ messageId, rating, onClose }: FeedbackProps) {
  const [comment, setComment] = useInputState("");
  const give = useWrite("giveFeedback", {
    refresh: ["listMessages"],
    done: "Thank you.",
    quiet: true,
  });
  const body = { rating, comment: comment.trim() || null };
  return (
    <FormDialog
      title={rating === "UP" ? "A good answer" : "What was wrong?"}
      submit="Send feedback"
      onSubmit={() => give.mutateAsync({ message_id: messageId, body })}
      onClose={onClose}
    >
      <Textarea
        label="Comment, if you like"
        autosize
        minRows={3}
        value={comment}
        onChange={setComment}
        data-autofocus
      />
      <Text size="sm" c="dimmed">
        Feedback shows this question and its answer to the workspace's curators.
      </Text>
    </FormDialog>
  );
}
