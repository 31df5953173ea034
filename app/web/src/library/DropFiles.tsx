import { Group, Stack, Text, ThemeIcon } from "@mantine/core";
import { FileUp } from "lucide-react";
import { useWorkspace } from "@/session/context";
import classes from "./drop.module.css";
import { Choose, useAdding } from "./uploads/adding";
import { UploadProgress } from "./uploads/UploadProgress";

/** Invites files or folders into the library, and shows how far they have got. */
export function DropFiles() {
  const { over, target, choose, dialog } = useAdding();
  if (!useWorkspace().can("DOCUMENT_WRITE")) return null;
  return (
    <Stack gap="sm" w="100%">
      <div className={classes.zone} data-over={over || undefined} {...target}>
        <ThemeIcon variant="light" size={52} radius="xl">
          <FileUp size={26} />
        </ThemeIcon>
        <Text fw={600} size="lg" mt="sm">
          Drop files or folders here
        </Text>
        <Text size="sm" c="dimmed" maw={420}>
          PDF, Word, PowerPoint, spreadsheets, web pages, email, images and text. Answers will quote
          them.
        </Text>
        <Group gap="xs" mt="md" justify="center">
          <Choose what="files" onChoose={choose}>
            Choose files
          </Choose>
          <Choose what="folder" variant="default" onChoose={choose}>
            Choose a folder
          </Choose>
        </Group>
      </div>
      <UploadProgress />
      {dialog}
    </Stack>
  );
}
