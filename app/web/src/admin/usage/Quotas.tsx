import { Group, Paper, Progress, SimpleGrid, Text } from "@mantine/core";
import { useRead } from "@/api/hooks";
import { bytes, count } from "@/ui/format";
import { Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";

export function Quotas() {
  const quota = useRead("getQuota", {});
  return (
    <Section title="Quotas" description="The administrator of this Citewell sets them.">
      <Loaded query={quota}>
        {(found) => (
          <SimpleGrid cols={{ base: 1, sm: 2 }} spacing="sm">
            <Meter
              label="Tokens this month"
              used={found.monthly_tokens_used}
              limit={found.monthly_tokens}
              format={count}
              note="Chat, embedding and reranking at remote providers."
              whenFull="Used up. Until next month, no remote model is called."
            />
            <Meter
              label="Storage"
              used={found.storage_bytes_used}
              limit={found.storage_bytes}
              format={bytes}
              note="The original files, with all their versions."
              whenFull="Full. Nothing more can be uploaded."
            />
          </SimpleGrid>
        )}
      </Loaded>
    </Section>
  );
}

interface MeterProps {
  label: string;
  used: number;
  limit: number | null;
  format: (value: number) => string;
  note: string;
  whenFull: string;
}

function Meter({ label, used, limit, format, note, whenFull }: MeterProps) {
  const full = limit !== null && used >= limit;
  const share = full ? 1 : used / (limit ?? Number.POSITIVE_INFINITY);
  return (
    <Paper withBorder p="md">
      <Group justify="space-between" gap={4}>
        <Text size="sm" fw={550}>
          {label}
        </Text>
        <Text size="sm">
          {format(used)}
          {limit === null ? ", with no limit" : ` of ${format(limit)}`}
        </Text>
      </Group>
      {limit !== null && (
        <Progress
          mt="xs"
          aria-label={label}
          value={Math.round(share * 100)}
          color={full ? "red" : share >= 0.8 ? "orange" : "brand.5"}
        />
      )}
      <Text size="xs" c={full ? "red" : "dimmed"} mt="xs">
        {full ? whenFull : note}
      </Text>
    </Paper>
  );
}
