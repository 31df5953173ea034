/** The tasks that run in the background, until their results have been taken up. */

import { Anchor, Button, Group, Paper, Stack, Text } from "@mantine/core";
import { X } from "lucide-react";
import { Link } from "react-router";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { IconButton } from "@/ui/controls";
import { plural } from "@/ui/format";
import { StatusBadge } from "@/ui/values";
import { NO_CLIENT_TOOLS } from "./standing";

const POLL_MS = 5_000;
const isRunning = ({ status }: Schema<"MailboxItem">) => status === "RUNNING";

export function Mailbox({ conversationId, busy }: { conversationId: string; busy: boolean }) {
  const address = { conversation_id: conversationId };
  const { to } = useWorkspace();
  const { data = [] } = useAll("listMailbox", address, {
    refetchInterval: ({ state }) => (state.data?.some(isRunning) ? POLL_MS : false),
  });
  const fire = useWrite("fireMailbox", { refresh: ["listMessages", "listMailbox"] });
  const cancel = useWrite("cancelRun", { refresh: ["listMailbox"] });
  const open = data.filter((item) => isRunning(item) || item.status === "READY");
  const ready = open.filter((item) => !isRunning(item)).length;
  if (!open.length) return null;
  return (
    <Paper component="section" aria-label="Mailbox" withBorder p="xs" mb="xs">
      <Group justify="space-between" mb={4} mih={26}>
        <Text size="sm" fw={550}>
          In the background
        </Text>
        {ready > 0 && (
          <Button
            size="compact-sm"
            disabled={busy}
            loading={fire.isPending}
            onClick={() => fire.mutate({ ...address, body: { overrides: NO_CLIENT_TOOLS } })}
          >
            Go on with {plural(ready, "result")}
          </Button>
        )}
      </Group>
      <Stack gap={4} mah={120} style={{ overflowY: "auto" }}>
        {open.map((item) => (
          <Group key={item.id} gap="xs" wrap="nowrap" mih={28}>
            <Anchor
              component={Link}
              to={to(`chat/${item.conversation_id}`)}
              size="sm"
              flex={1}
              truncate
              dir="auto"
            >
              {item.preset}: {item.task}
            </Anchor>
            <Group flex="none">
              <StatusBadge of={item.error ? "FAILED" : item.status} />
            </Group>
            {isRunning(item) && (
              <IconButton
                icon={X}
                label="Stop this task"
                onClick={() => cancel.mutate({ run_id: item.id })}
              />
            )}
          </Group>
        ))}
      </Stack>
    </Paper>
  );
}
