import { Box, Group, Menu, Paper, Stack, Text } from "@mantine/core";
import { History, Pencil, Trash2 } from "lucide-react";
import { useState } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { usePrincipalName } from "@/session/names";
import { RowMenu } from "@/ui/controls";
import { Confirm, Dialog } from "@/ui/dialogs";
import { moment, when, words } from "@/ui/format";
import { Loaded } from "@/ui/states";
import { SensitivityBadge } from "@/ui/values";
import { EditMemory } from "./forms";
import { MemoryText, ScopeBadge } from "./parts";

export function MemoryCard({ memory }: { memory: Schema<"Memory"> }) {
  const { id, content, scope, status, version, editable, expires_at } = memory;
  const nameOf = usePrincipalName();
  const [doing, setDoing] = useState<"edit" | "history" | "delete" | null>(null);
  const close = () => setDoing(null);
  const remove = useWrite("deleteMemory", {
    quiet: true,
    done: "Deleted",
    refresh: ["listMemories"],
  });
  const deletable = editable || scope === "USER";
  const facts = [
    words(memory.type),
    `Added ${when(memory.created_at)}${scope === "USER" ? "" : ` by ${nameOf(memory.principal_id)}`}`,
    version > 1 && `Version ${version}`,
    expires_at && `${status === "EXPIRED" ? "Expired" : "Expires"} ${when(expires_at)}`,
  ];
  return (
    <Paper withBorder p="sm" component="article">
      <Group wrap="nowrap" align="flex-start" gap="xs">
        <Box flex={1} miw={0}>
          <MemoryText of={content} />
          <Group gap={6} mt="xs">
            <ScopeBadge of={memory} />
            <SensitivityBadge of={memory.sensitivity} />
            <Text size="xs" c="dimmed" ms={4} miw={0}>
              {facts.filter(Boolean).join(" · ")}
            </Text>
          </Group>
        </Box>
        {(deletable || version > 1) && (
          <RowMenu about={content.slice(0, 60)}>
            {editable && (
              <Menu.Item leftSection={<Pencil size={15} />} onClick={() => setDoing("edit")}>
                Edit
              </Menu.Item>
            )}
            {version > 1 && (
              <Menu.Item leftSection={<History size={15} />} onClick={() => setDoing("history")}>
                Earlier versions
              </Menu.Item>
            )}
            {deletable && (
              <Menu.Item
                color="red"
                leftSection={<Trash2 size={15} />}
                onClick={() => setDoing("delete")}
              >
                Delete
              </Menu.Item>
            )}
          </RowMenu>
        )}
      </Group>
      {doing === "edit" && <EditMemory id={id} onClose={close} />}
      {doing === "history" && <EarlierVersions id={id} onClose={close} />}
      {doing === "delete" && (
        <Confirm
          title="Delete this memory?"
          submit="Delete"
          onSubmit={() => remove.mutateAsync({ memory_id: id })}
          onClose={close}
        >
          It goes with all its versions, and every answer that used it is erased
          {scope === "USER" ? "" : ", in other people's conversations too"}. This cannot be undone.
        </Confirm>
      )}
    </Paper>
  );
}

function EarlierVersions({ id, onClose }: { id: string; onClose: () => void }) {
  const memory = useRead("getMemory", { memory_id: id });
  const nameOf = usePrincipalName();
  return (
    <Dialog title="Earlier versions" size="lg" onClose={onClose}>
      <Loaded query={memory}>
        {({ earlier_versions }) => (
          <Stack gap="xs">
            {earlier_versions?.map(({ version, content, replaced_at, replaced_by }) => (
              <Paper key={version} bg="var(--surface)" p="sm">
                <MemoryText of={content} />
                <Text size="xs" c="dimmed" mt={4}>
                  Version {version} · Changed by <bdi>{nameOf(replaced_by)}</bdi> on{" "}
                  {moment(replaced_at)}
                </Text>
              </Paper>
            ))}
          </Stack>
        )}
      </Loaded>
    </Dialog>
  );
}
