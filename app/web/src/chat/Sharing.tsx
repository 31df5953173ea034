import { Button, Text } from "@mantine/core";
import { Users } from "lucide-react";
import { useState } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import { ProjectSelect, useProjectChoices } from "@/ui/pickers";
import { Warnings } from "@/ui/states";

type Props = { conversation: Schema<"Conversation"> };

export function ShareButton({ conversation }: Props) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button
        size="compact-sm"
        flex="none"
        variant={conversation.shared_with ? "light" : "default"}
        leftSection={<Users size={14} />}
        onClick={() => setOpen(true)}
      >
        {conversation.shared_with ? "Shared" : "Share"}
      </Button>
      {open && <ShareDialog conversation={conversation} onClose={() => setOpen(false)} />}
    </>
  );
}

function ShareDialog({ conversation, onClose }: Props & { onClose: () => void }) {
  const address = { conversation_id: conversation.id };
  const [project, setProject] = useState(conversation.shared_with ?? conversation.project_id);
  const obstacles = useRead("getSharing", address, { staleTime: 0 }).data?.obstacles ?? [];
  const hasProjects = useProjectChoices().length > 0;
  const share = useWrite("setSharing", {
    refresh: ["getConversation", "listSharedConversations"],
    quiet: true,
  });
  return (
    <FormDialog
      title="Share with a project"
      submit={!project && conversation.shared_with ? "Stop sharing" : "Save"}
      onSubmit={() => share.mutateAsync({ ...address, body: { project_id: project } })}
      onClose={onClose}
    >
      <ProjectSelect
        placeholder={hasProjects ? "Not shared" : "You are in no project yet"}
        clearButtonProps={{ "aria-label": "Share with no one", "aria-hidden": false, tabIndex: 0 }}
        value={project}
        onChange={setProject}
      />
      <Text size="sm" c="dimmed">
        Its members can read this chat, follow it live and fork it, but only while they may read
        everything in it. Your personal memories are not used while it is shared.
      </Text>
      {obstacles.length > 0 && (
        <Warnings
          of={obstacles.map((one) => ({
            ...one,
            message: `No one else can open it. ${one.message}`,
          }))}
        />
      )}
    </FormDialog>
  );
}
