import { Group, Paper, Text, TextInput } from "@mantine/core";
import { FormDialog } from "@/ui/dialogs";
import { bytes, count, plural } from "@/ui/format";
import { Warnings } from "@/ui/states";
import { type Finding, unopened } from "./finding";
import { PlacementFields, type Suggested, usePlacement } from "./PlacementFields";
import { useQueue } from "./queue";

const NAMED = 4;

interface Props {
  finding: Finding;
  suggested?: Suggested;
  onClose: () => void;
}

/** Nothing is sent until the person has seen who will be able to read it. */
export function AddDialog({ finding: { files, skipped, unreadable }, suggested, onClose }: Props) {
  const queue = useQueue();
  const [placement, setPlacement] = usePlacement(suggested);
  const size = files.reduce((sum, { file }) => sum + file.size, 0);
  return (
    <FormDialog
      title="Add to the library"
      submit={`Add ${plural(files.length, "file")}`}
      onSubmit={async () => queue.add(files, placement)}
      onClose={onClose}
    >
      <Paper bg="var(--surface)" p="sm">
        {files.slice(0, NAMED).map(({ file, path }) => (
          <Group key={path} justify="space-between" wrap="nowrap">
            <Text size="sm" truncate>
              <bdi>{path}</bdi>
            </Text>
            <Text size="xs" c="dimmed" flex="none">
              {bytes(file.size)}
            </Text>
          </Group>
        ))}
        {files.length > NAMED && (
          <Text size="sm" c="dimmed">
            and {count(files.length - NAMED)} more, {bytes(size)} in all
          </Text>
        )}
        {skipped > 0 && (
          <Text size="xs" c="dimmed" mt={6}>
            {plural(skipped, "hidden, system or empty item")} skipped.
          </Text>
        )}
      </Paper>
      {unreadable.length > 0 && (
        <Warnings of={[{ code: "UNREADABLE", message: unopened(unreadable) }]} />
      )}
      <PlacementFields value={placement} onChange={setPlacement} />
      <TextInput
        label="Folder"
        placeholder="None"
        maxLength={1024}
        value={placement.folder}
        onChange={({ target }) => setPlacement({ ...placement, folder: target.value })}
      />
      <Text size="xs" c="dimmed">
        A file that you have added here before becomes a new version, and keeps its restrictions.
      </Text>
    </FormDialog>
  );
}
