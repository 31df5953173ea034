import { Box, Button, Group, Loader, Paper, Progress, Stack, Text } from "@mantine/core";
import { CircleAlert, CircleCheck, X } from "lucide-react";
import { useState } from "react";
import { IconButton } from "@/ui/controls";
import { bytes, count } from "@/ui/format";
import { TAKEN } from "./placing";
import { useQueue, useUploads } from "./queue";
import { describe, detail, type Upload } from "./upload";

const STEP = 20;

/** `listed`: the library's list is in view, and gives the causes for the files that reached it. */
export function UploadProgress({ listed }: { listed?: boolean }) {
  const queue = useQueue();
  const summary = useUploads();
  const { total, busy, unsent, sending, fraction } = summary;
  if (!total) return null;
  const problems = summary.problems.filter(({ state }) => !listed || state === "refused");
  const repeatable = problems.filter(({ code }) => code !== TAKEN);
  return (
    <Paper withBorder p="sm" component="section" aria-label="Uploads" flex="none" ta="start">
      <Stack gap="xs">
        <Group gap="sm" wrap="nowrap">
          {busy ? (
            <Loader size={18} flex="none" />
          ) : summary.problems.length ? (
            <CircleAlert size={18} color="var(--mantine-color-error)" />
          ) : (
            <CircleCheck size={18} color="var(--mantine-color-green-text)" />
          )}
          <Box flex={1} miw={0}>
            <Text size="sm" fw={560} role="status">
              {describe(summary)}
            </Text>
            <Text size="xs" c="dimmed" truncate={busy}>
              {detail(summary)}
              {sending && (
                <>
                  {" · "}
                  <bdi>{sending.file.name}</bdi>, {bytes(sending.progress * sending.file.size)} of{" "}
                  {bytes(sending.file.size)}
                </>
              )}
            </Text>
          </Box>
          {repeatable.length > 1 && (
            <Button
              size="xs"
              variant="default"
              onClick={() => {
                for (const upload of repeatable) queue.retry(upload);
              }}
            >
              Retry all
            </Button>
          )}
          {unsent > 0 && (
            <Button size="xs" variant="default" onClick={() => queue.stop()}>
              Stop
            </Button>
          )}
          {!busy && (
            <IconButton icon={X} label="Dismiss" onClick={() => queue.remove(() => true)} />
          )}
        </Group>
        {busy && <Progress size="sm" value={Math.round(fraction * 100)} aria-label="Progress" />}
        {problems.length > 0 && <Problems of={problems} />}
      </Stack>
    </Paper>
  );
}

function Problems({ of: problems }: { of: Upload[] }) {
  const queue = useQueue();
  const [shown, setShown] = useState(STEP);
  return (
    <Box mah="min(14rem, 25dvh)" style={{ overflowY: "auto" }}>
      {problems.slice(0, shown).map((upload) => (
        <Group key={upload.key} wrap="nowrap" py={6} pe={4} style={{ borderTop: "var(--line)" }}>
          <Box flex={1} miw={0}>
            <Text size="sm" truncate title={upload.path}>
              <bdi>{upload.path}</bdi>
            </Text>
            <Text size="xs" c="var(--mantine-color-error)">
              {upload.cause}
            </Text>
          </Box>
          <Button size="compact-xs" variant="default" onClick={() => queue.retry(upload)}>
            {upload.code === TAKEN ? "Add separately" : "Retry"}
          </Button>
        </Group>
      ))}
      {problems.length > shown && (
        <Button size="xs" variant="subtle" onClick={() => setShown(shown + 5 * STEP)}>
          Show more of the {count(problems.length)}
        </Button>
      )}
    </Box>
  );
}
