/** What stands below a conversation: the way to go on with it. */

import { Alert, Button, Group } from "@mantine/core";
import { type ReactNode, use } from "react";
import { Link } from "react-router";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { useProjectName } from "@/session/names";
import { useChange, useFork } from "./changes";
import { Composer } from "./composer/Composer";
import { Mailbox } from "./Mailbox";
import { StandingContext } from "./standing";

interface Props {
  conversation: Schema<"Conversation">;
  runningId?: string;
}

const SMALL = { size: "xs", variant: "default" } as const;

export function Foot({ conversation, runningId }: Props) {
  const { id, status, root_id, shared_by, shared_with } = conversation;
  const standing = use(StandingContext);
  const { to } = useWorkspace();
  const projectName = useProjectName();
  const { change } = useChange(id);
  const { fork, forking } = useFork(id);
  const cancel = useWrite("cancelRun");

  if (standing === "READER") {
    return (
      <Note says={`${shared_by} shared this with ${projectName(shared_with ?? "")}.`}>
        <Button {...SMALL} loading={forking} onClick={() => fork()}>
          Go on in a copy
        </Button>
      </Note>
    );
  }
  if (standing === "DELEGATED") {
    return (
      <Note says="The assistant delegated this task.">
        {runningId && (
          <Button {...SMALL} onClick={() => cancel.mutate({ run_id: runningId })}>
            Stop it
          </Button>
        )}
        <Button {...SMALL} component={Link} to={to(`chat/${root_id}`)}>
          Back to the chat
        </Button>
      </Note>
    );
  }
  if (status === "ARCHIVED") {
    return (
      <Note says="This conversation is archived.">
        <Button {...SMALL} onClick={() => change({ status: "ACTIVE" })}>
          Restore it
        </Button>
      </Note>
    );
  }
  return (
    <>
      <Mailbox conversationId={id} busy={Boolean(runningId)} />
      <Composer conversation={conversation} runningId={runningId} />
    </>
  );
}

function Note({ says, children }: { says: string; children: ReactNode }) {
  return (
    <Alert role="note" color="gray">
      <Group justify="space-between">
        <span dir="auto">{says}</span>
        <Group gap="xs">{children}</Group>
      </Group>
    </Alert>
  );
}
