import { Box, Button, Group, Stack, Text, Title } from "@mantine/core";
import { keepPreviousData } from "@tanstack/react-query";
import { FilePlus, FileUp, FolderOpen, Library, SearchX } from "lucide-react";
import { useState } from "react";
import { useNavigate, useParams } from "react-router";
import { useRead } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { Beside } from "@/sources/Beside";
import { useTitle } from "@/ui/Page";
import { Empty } from "@/ui/states";
import { DocumentList } from "./DocumentList";
import { DropFiles } from "./DropFiles";
import { DocumentPanel } from "./document/DocumentPanel";
import { NewTextDialog } from "./document/TextDialogs";
import classes from "./drop.module.css";
import { FilterBar } from "./FilterBar";
import { Folders, useFolders } from "./Folders";
import { asQuery, useFilterQuery, useFilters } from "./filters";
import { BUSY_MS, IDLE_MS } from "./rows";
import { AddDialog } from "./uploads/AddDialog";
import { Choose, useAdding } from "./uploads/adding";
import type { Finding } from "./uploads/finding";
import { UploadProgress } from "./uploads/UploadProgress";

const COUNTED = { READY: "ready", INGESTING: "ingesting", FAILED: "failed" } as const;

export default function LibraryScreen() {
  useTitle("Library");
  const { documentId } = useParams();
  const { can, to } = useWorkspace();
  const navigate = useNavigate();
  const search = useFilterQuery();
  const close = () => navigate(to("library") + search);
  const { filters, filtered, clear } = useFilters();
  const { status, ...narrowing } = filters;
  const { data: counts, isPlaceholderData } = useRead("countDocuments", asQuery(narrowing), {
    placeholderData: keepPreviousData,
    refetchInterval: ({ state }) => (state.data?.ingesting ? BUSY_MS : IDLE_MS),
  });
  const [finding, setFinding] = useState<Finding | null>(null);
  const { over, target, choose } = useAdding(setFinding);
  const [writing, setWriting] = useState(false);
  const folders = useFolders(filters);
  const mayAdd = can("DOCUMENT_WRITE");
  const bare = !filtered && !filters.folder && !isPlaceholderData && counts?.total === 0;

  const nothing = filtered ? (
    <Empty
      icon={SearchX}
      title="No documents match"
      action={
        <Button variant="default" onClick={clear}>
          Clear the filters
        </Button>
      }
    >
      This looks at titles, names and paths. Use Search to look inside documents.
    </Empty>
  ) : filters.folder ? (
    <Empty icon={FolderOpen} title="No documents directly in this folder">
      {folders.items.length ? "They are in its subfolders." : "They may have moved."}
    </Empty>
  ) : (
    <Empty icon={Library} title="No documents yet">
      Those that you may read will appear here.
    </Empty>
  );

  return (
    <Box h="100%" pos="relative" {...(mayAdd && target)}>
      <Beside
        label="Document"
        onClose={close}
        panel={documentId && <DocumentPanel key={documentId} id={documentId} onClose={close} />}
      >
        <Stack h="100%" maw={1080} mx="auto" p={{ base: "md", sm: "xl" }} className={classes.page}>
          <Group justify="space-between" gap="sm">
            <Title order={1}>Library</Title>
            {mayAdd && (
              <Group gap="xs">
                <Button
                  variant="default"
                  leftSection={<FilePlus size={16} />}
                  onClick={() => setWriting(true)}
                >
                  New text
                </Button>
                {!bare && (
                  <>
                    <Choose what="folder" variant="default" onChoose={choose}>
                      Add a folder
                    </Choose>
                    <Choose what="files" onChoose={choose}>
                      Add files
                    </Choose>
                  </>
                )}
              </Group>
            )}
          </Group>
          {bare && mayAdd ? (
            <DropFiles />
          ) : (
            <>
              <UploadProgress listed />
              {!bare && <FilterBar counts={counts} />}
              <Folders
                folder={filters.folder}
                inside={folders}
                roomy={!!counts && counts.total < 4}
              />
              <DocumentList
                filters={filters}
                total={counts?.[status ? COUNTED[status] : "total"]}
                busy={!!counts?.ingesting}
                openId={documentId}
                empty={nothing}
              />
            </>
          )}
        </Stack>
      </Beside>
      {over && !bare && (
        <div className={classes.cover} data-over>
          <FileUp size={36} />
          <Text fw={600} size="lg">
            Drop to add to the library
          </Text>
          <Text size="sm">You choose who can read them next.</Text>
        </div>
      )}
      {writing && (
        <NewTextDialog
          suggested={filters}
          onCreated={({ id }) => navigate(to(`library/${id}`) + search)}
          onClose={() => setWriting(false)}
        />
      )}
      {finding && (
        <AddDialog finding={finding} suggested={filters} onClose={() => setFinding(null)} />
      )}
    </Box>
  );
}
