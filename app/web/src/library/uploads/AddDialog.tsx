import { Group, Paper, Text } from "@mantine/core";
import { useState } from "react";
import type { Schema } from "@/api/types";
import { useMe, useWorkspace } from "@/session/context";
import { FormDialog } from "@/ui/dialogs";
import { bytes, count, plural } from "@/ui/format";
import { ProjectSelect, SensitivitySelect, useProjectChoices } from "@/ui/pickers";
import { Warnings } from "@/ui/states";
import type { Finding } from "./finding";
import { useQueue } from "./queue";

const NAMED = 4;

/** What the library is filtered by, so that the new files appear in it. */
export interface Suggested {
  project_id?: string;
  sensitivity?: Schema<"Sensitivity">;
}

interface Props {
  finding: Finding;
  suggested?: Suggested;
  onClose: () => void;
}

/** Nothing is sent until the person has seen who will be able to read it. */
export function AddDialog({ finding: { files, skipped, unreadable }, suggested, onClose }: Props) {
  const queue = useQueue();
  const owner = useMe().principal_id;
  const usual = useWorkspace().clearance === "PUBLIC" ? "PUBLIC" : "INTERNAL";
  // A filter may raise the proposed level, but never lower it.
  const proposed = suggested?.sensitivity ?? usual;
  const [sensitivity, setSensitivity] = useState<Schema<"Sensitivity">>(
    proposed === "PUBLIC" ? usual : proposed,
  );
  const [project_id, setProject] = useState(suggested?.project_id ?? null);
  const hasProjects = useProjectChoices().length > 0;
  const size = files.reduce((sum, { file }) => sum + file.size, 0);
  const unread = `${plural(unreadable.length, "item")} cannot be opened, such as ${unreadable[0]}.`;
  return (
    <FormDialog
      title="Add to the library"
      submit={`Add ${plural(files.length, "file")}`}
      onSubmit={async () => queue.add(files, { owner, project_id, sensitivity })}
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
      {unreadable.length > 0 && <Warnings of={[{ code: "UNREADABLE", message: unread }]} />}
      <SensitivitySelect
        data-autofocus
        description="Only people cleared for this level can find and read them."
        value={sensitivity}
        onChange={(value) => setSensitivity(value as Schema<"Sensitivity">)}
      />
      {(hasProjects || project_id) && (
        <ProjectSelect
          description="In a project, only those who can see the project can read them."
          value={project_id}
          onChange={setProject}
        />
      )}
      <Text size="xs" c="dimmed">
        A file that you have added here before becomes a new version, and keeps its restrictions.
      </Text>
    </FormDialog>
  );
}
