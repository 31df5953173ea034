import { Box, Group, Stack, Text, Title } from "@mantine/core";
import { FilePen, Pencil, Trash2, X } from "lucide-react";
import { useState } from "react";
import { refresh, useRead, useWrite } from "@/api/hooks";
import type { Output } from "@/api/types";
import { IconButton } from "@/ui/controls";
import { Confirm } from "@/ui/dialogs";
import { titleOf } from "@/ui/format";
import { Loaded } from "@/ui/states";
import { BUSY_MS, IDLE_MS } from "../rows";
import { LIBRARY_READS, useQueue } from "../uploads/queue";
import { DocumentTabs } from "./DocumentTabs";
import { EditDialog } from "./EditDialog";
import { EditTextDialog, isWritable } from "./TextDialogs";
import { DownloadLink } from "./Versions";

export function DocumentPanel({ id, onClose }: { id: string; onClose: () => void }) {
  const query = useRead(
    "getDocument",
    { document_id: id },
    { refetchInterval: ({ state }) => (state.data?.job ? BUSY_MS : IDLE_MS) },
  );
  const gone = query.error?.status === 404 || query.error?.status === 403;
  const document = gone ? undefined : query.data;
  return (
    <Stack h="100%" mah="100dvh" gap={0}>
      <Group h="var(--bar-height)" px="md" gap={4} wrap="nowrap" flex="none">
        <Title order={2} fz="md" flex={1} miw={0}>
          <Text inherit truncate component="span" display="block">
            <bdi>{document ? titleOf(document) : "Document"}</bdi>
          </Text>
        </Title>
        {document && <Actions document={document} onDeleted={onClose} />}
        <IconButton icon={X} label="Close" onClick={onClose} />
      </Group>
      {document ? (
        <DocumentTabs document={document} />
      ) : (
        <Box p="md">
          <Loaded query={query}>{() => null}</Loaded>
        </Box>
      )}
    </Stack>
  );
}

interface ActionsProps {
  document: Output<"getDocument">;
  onDeleted: () => void;
}

function Actions({ document, onDeleted }: ActionsProps) {
  const [doing, setDoing] = useState<"write" | "edit" | "delete" | null>(null);
  const queue = useQueue();
  const remove = useWrite("deleteDocument", { quiet: true, done: "Deleted" });
  const close = () => setDoing(null);
  return (
    <>
      <DownloadLink
        label="Download"
        document_id={document.id}
        version_id={document.current_version_id ?? document.latest_version_id}
      />
      {document.editable && (
        <>
          {isWritable(document) && (
            <IconButton icon={FilePen} label="Edit the text" onClick={() => setDoing("write")} />
          )}
          <IconButton icon={Pencil} label="Edit" onClick={() => setDoing("edit")} />
          <IconButton icon={Trash2} label="Delete" onClick={() => setDoing("delete")} />
        </>
      )}
      {doing === "write" && <EditTextDialog document={document} onClose={close} />}
      {doing === "edit" && <EditDialog document={document} onClose={close} />}
      {doing === "delete" && (
        <Confirm
          title="Delete this document?"
          submit="Delete"
          onSubmit={() => remove.mutateAsync({ document_id: document.id })}
          onClose={close}
          onDone={() => {
            queue.forget(document.id);
            onDeleted();
            void refresh(...LIBRARY_READS);
          }}
        >
          “<bdi>{titleOf(document)}</bdi>” and all its versions will be erased, and so will what
          answers quoted from it. This cannot be undone.
        </Confirm>
      )}
    </>
  );
}
