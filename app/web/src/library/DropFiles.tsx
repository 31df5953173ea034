import { Group, Stack, Text, ThemeIcon } from "@mantine/core";
import { FileUp } from "lucide-react";
import { announce, announceFailure } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { plural } from "@/ui/format";
import classes from "./drop.module.css";
import { Choose, useAdding } from "./uploads/adding";
import { unopened } from "./uploads/finding";
import { PlacementFields, usePlacement } from "./uploads/PlacementFields";
import { useQueue } from "./uploads/queue";
import { UploadProgress } from "./uploads/UploadProgress";

/** Invites files or folders into the library, and shows how far they have got. */
export function DropFiles() {
  const queue = useQueue();
  const [placement, setPlacement] = usePlacement();
  const { over, target, choose } = useAdding(({ files, skipped, unreadable }) => {
    queue.add(files, placement);
    if (skipped) announce(`${plural(skipped, "hidden, system or empty item")} skipped.`);
    if (unreadable.length) announceFailure(new Error(unopened(unreadable)));
  });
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
        <Group gap="xs" mt="md" justify="center" ta="start">
          <PlacementFields compact value={placement} onChange={setPlacement} />
        </Group>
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
    </Stack>
  );
}
