import { Menu, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Archive, ArchiveRestore, Pencil, Sparkles, Trash2 } from "lucide-react";
import { useState } from "react";
import { useMatch, useNavigate } from "react-router";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { IconButton, RowMenu } from "@/ui/controls";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { useChange } from "./changes";

type Props = { conversation: Schema<"Conversation"> };

export function nameOf({ title }: Schema<"Conversation">): string {
  return title ?? "Untitled chat";
}

export function ConversationMenu({ conversation }: Props) {
  const { id, status } = conversation;
  const { to } = useWorkspace();
  const navigate = useNavigate();
  const isOpen = useMatch(to(`chat/${id}`));
  const [dialog, setDialog] = useState<"rename" | "delete" | null>(null);
  const close = () => setDialog(null);
  const { change } = useChange(id);
  const deletion = useWrite("deleteConversation", { refresh: ["listConversations"], quiet: true });
  const archived = status === "ARCHIVED";

  async function remove() {
    await deletion.mutateAsync({ conversation_id: id });
    if (isOpen) await navigate(to("chat"), { replace: true });
  }

  return (
    <>
      <RowMenu about={nameOf(conversation)}>
        <Menu.Item leftSection={<Pencil size={15} />} onClick={() => setDialog("rename")}>
          Rename
        </Menu.Item>
        <Menu.Item
          leftSection={archived ? <ArchiveRestore size={15} /> : <Archive size={15} />}
          onClick={() => change({ status: archived ? "ACTIVE" : "ARCHIVED" })}
        >
          {archived ? "Restore" : "Archive"}
        </Menu.Item>
        <Menu.Item
          c="var(--mantine-color-error)"
          leftSection={<Trash2 size={15} />}
          onClick={() => setDialog("delete")}
        >
          Delete
        </Menu.Item>
      </RowMenu>
      {dialog === "rename" && <Rename conversation={conversation} onClose={close} />}
      {dialog === "delete" && (
        <Confirm
          title="Delete this conversation?"
          submit="Delete"
          onSubmit={remove}
          onClose={close}
        >
          “{nameOf(conversation)}” and its attachments will be erased for good.
        </Confirm>
      )}
    </>
  );
}

function Rename({ conversation, onClose }: Props & { onClose: () => void }) {
  const address = { conversation_id: conversation.id };
  const [title, setTitle] = useInputState(conversation.title ?? "");
  const { changeAsync } = useChange(conversation.id, { quiet: true });
  const suggestion = useWrite("suggestTitle");
  const suggest = () => suggestion.mutate(address, { onSuccess: (made) => setTitle(made.title) });
  return (
    <FormDialog
      title="Rename"
      submit="Save"
      onSubmit={() => changeAsync({ title })}
      onClose={onClose}
    >
      <TextInput
        label="Title"
        value={title}
        onChange={setTitle}
        required
        data-autofocus
        rightSection={
          <IconButton
            icon={Sparkles}
            label="Suggest a title"
            loading={suggestion.isPending}
            onClick={suggest}
          />
        }
      />
    </FormDialog>
  );
}
