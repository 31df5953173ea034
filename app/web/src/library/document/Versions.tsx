import { ActionIcon, Badge, Box, Group, Paper, Stack, Text, Tooltip } from "@mantine/core";
import { Download, Eye } from "lucide-react";
import { useClient, usePages } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { IconButton } from "@/ui/controls";
import { More } from "@/ui/DataTable";
import { bytes } from "@/ui/format";
import { Loaded } from "@/ui/states";
import { Time } from "@/ui/values";
import { STATUSES } from "../filters";
import { Choose } from "../uploads/adding";
import { findChosen } from "../uploads/finding";
import { useQueue, useUploads } from "../uploads/queue";

interface DownloadProps {
  label: string;
  document_id: string;
  version_id: string;
}

export function DownloadLink({ label, ...address }: DownloadProps) {
  const href = useClient().url("getDocumentContent", address);
  return (
    <Tooltip label={label}>
      <ActionIcon component="a" href={href} download aria-label={label}>
        <Download size={16} />
      </ActionIcon>
    </Tooltip>
  );
}

interface Props {
  of: Schema<"Document">;
  onView: (version: Schema<"DocumentVersion">) => void;
}

export function Versions({ of: { id: document_id, editable }, onView }: Props) {
  const versions = usePages("listDocumentVersions", { document_id });
  return (
    <Stack gap="sm">
      {editable && <NewVersion document_id={document_id} />}
      <Loaded query={versions}>
        {(items) =>
          items.map((version) => (
            <Paper key={version.id} withBorder p="sm">
              <Group gap={4} wrap="nowrap">
                <Box flex={1} miw={0}>
                  <Group gap="xs">
                    <Text size="sm" fw={560}>
                      Version {version.number}
                    </Text>
                    {version.current && <Badge color="green">Current</Badge>}
                    {version.status !== "READY" && (
                      <Badge color={version.error ? "red" : undefined}>
                        {STATUSES[version.status]}
                      </Badge>
                    )}
                  </Group>
                  <Text size="xs" c="dimmed" truncate>
                    <Time of={version.created_at} /> · {bytes(version.size_bytes)}
                    {version.filename && " · "}
                    <bdi>{version.filename}</bdi>
                  </Text>
                  <Text size="xs" c="var(--mantine-color-error)">
                    {version.error?.message}
                  </Text>
                </Box>
                {version.status === "READY" && (
                  <IconButton
                    icon={Eye}
                    label={`View version ${version.number}`}
                    onClick={() => onView(version)}
                  />
                )}
                <DownloadLink
                  label={`Download version ${version.number}`}
                  document_id={document_id}
                  version_id={version.id}
                />
              </Group>
            </Paper>
          ))
        }
      </Loaded>
      <More of={versions} />
    </Stack>
  );
}

/** It tells its own outcome, as on a phone this panel covers the list of uploads. */
function NewVersion({ document_id }: { document_id: string }) {
  const queue = useQueue();
  const upload = useUploads().replacing.get(document_id);
  const refused = upload?.state === "refused";
  const unchanged =
    upload?.effect === "unchanged" && "That file is the same as the latest version.";
  return (
    <Group gap="sm" justify="space-between">
      <Text
        size="sm"
        c={refused ? "var(--mantine-color-error)" : "dimmed"}
        flex="1 1 12rem"
        role="status"
      >
        {refused ? upload.cause : unchanged || "Answers use the newest version that is ready."}
      </Text>
      <Choose
        what="file"
        size="xs"
        variant="default"
        loading={upload?.state === "waiting" || upload?.state === "sending"}
        onChoose={(files) => queue.add(findChosen(files).files, { document_id })}
      >
        Upload a new version
      </Choose>
    </Group>
  );
}
