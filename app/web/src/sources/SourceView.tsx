import { ActionIcon, Box, Group, Text, Title, Tooltip } from "@mantine/core";
import { Download, X } from "lucide-react";
import { useClient, useRead } from "@/api/hooks";
import { IconButton } from "@/ui/controls";
import { titleOf } from "@/ui/format";
import { SensitivityBadge } from "@/ui/values";
import { SourceBody } from "./SourceBody";
import { placeOf, type Source } from "./source";
import classes from "./source.module.css";

/** `SourceBody` under a bar with the title, a download and a button that closes it. */
export function SourceView({ source, onClose }: { source: Source; onClose: () => void }) {
  const { document_id, version_id, locator } = source;
  const download = useClient().url("getDocumentContent", { document_id, version_id });
  const { data, error } = useRead("getDocument", { document_id }, { staleTime: 0 });
  const document = error ? undefined : data;
  return (
    <div className={classes.column}>
      <Group className={classes.bar} gap="xs" wrap="nowrap">
        <Box flex={1} miw={0}>
          <Title order={2} fz="sm" lineClamp={1} dir="auto">
            {document ? titleOf(document) : "Source"}
          </Title>
          <Text size="xs" c="dimmed" truncate dir="auto">
            {document && locator && placeOf(locator)}
          </Text>
        </Box>
        {document && <SensitivityBadge of={document.sensitivity} />}
        {document && (
          <Tooltip label="Download">
            <ActionIcon component="a" href={download} download aria-label="Download">
              <Download size={16} />
            </ActionIcon>
          </Tooltip>
        )}
        <IconButton icon={X} label="Close the source" onClick={onClose} />
      </Group>
      <Box flex={1} mih={0}>
        <SourceBody source={source} />
      </Box>
    </div>
  );
}
