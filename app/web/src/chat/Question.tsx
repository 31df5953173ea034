import { Badge, Group, Stack, Text, Textarea } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Paperclip, Pencil } from "lucide-react";
import { useState } from "react";
import { useAll, useClient } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { IconButton } from "@/ui/controls";
import { FormDialog } from "@/ui/dialogs";
import classes from "./chat.module.css";

interface Props {
  conversationId: string;
  message: Schema<"Message">;
  onEdit?: (content: string) => Promise<unknown>;
}

export function Question({ conversationId, message, onEdit }: Props) {
  const [editing, setEditing] = useState(false);
  const attached = message.parts.flatMap((part) => part.attachment_id ?? []);
  return (
    <Stack gap={6} align="flex-end">
      {attached.length > 0 && <Attached conversationId={conversationId} ids={attached} />}
      <div className={classes.asked}>
        {onEdit && (
          <IconButton icon={Pencil} label="Edit the question" onClick={() => setEditing(true)} />
        )}
        <p dir="auto">{message.content}</p>
      </div>
      {editing && onEdit && (
        <EditDialog was={message.content} onEdit={onEdit} onClose={() => setEditing(false)} />
      )}
    </Stack>
  );
}

function EditDialog({
  was,
  onEdit,
  onClose,
}: { was: string; onClose: () => void } & Required<Pick<Props, "onEdit">>) {
  const [content, setContent] = useInputState(was);
  return (
    <FormDialog
      title="Edit the question"
      submit="Ask"
      size="lg"
      onSubmit={() => onEdit(content)}
      onClose={onClose}
    >
      <Textarea
        aria-label="Question"
        autosize
        minRows={3}
        maxRows={14}
        value={content}
        onChange={setContent}
        required
        data-autofocus
        dir="auto"
      />
      <Text size="sm" c="dimmed">
        The conversation goes on from here. What followed is kept, folded away.
      </Text>
    </FormDialog>
  );
}

function Attached({ conversationId, ids }: { conversationId: string; ids: string[] }) {
  const client = useClient();
  const { data } = useAll("listAttachments", { conversation_id: conversationId });
  return (
    <Group gap={6} justify="flex-end" maw="100%">
      {data
        ?.filter(({ id }) => ids.includes(id))
        .map(({ id, filename, kind, error }) => {
          const url = client.url("getDocumentContent", { document_id: id });
          if (kind === "IMAGE") {
            return (
              <img
                key={id}
                className={classes.picture}
                src={url}
                alt={filename ?? "Attached image"}
              />
            );
          }
          return (
            <Badge
              key={id}
              component="a"
              href={url}
              download
              size="lg"
              maw="100%"
              fz="xs"
              color={error ? "red" : "gray"}
              title={error?.message}
              leftSection={<Paperclip size={13} />}
              style={{ cursor: "pointer" }}
            >
              {filename}
              {error && " (not read)"}
            </Badge>
          );
        })}
    </Group>
  );
}
