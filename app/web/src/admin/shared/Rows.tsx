import { Box, Group, Paper, Stack } from "@mantine/core";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "@/ui/controls";
import { words } from "@/ui/format";
import { AddButton } from "./parts";

interface Props<Row> {
  noun: string;
  rows: Row[];
  onChange: (rows: Row[]) => void;
  blank: () => Row;
  least?: number;
  most: number;
  children: (row: Row, change: (fields: Partial<Row>) => void) => ReactNode;
}

/** A list in a form, whose rows can be added and removed. */
export function Rows<Row extends { key: string }>(props: Props<Row>) {
  const { noun, rows, onChange, blank, least = 0, most, children } = props;
  return (
    <Stack gap="xs">
      {rows.map((row, at) => (
        <Paper key={row.key} withBorder p="sm" role="group" aria-label={`${words(noun)} ${at + 1}`}>
          <Group align="flex-start" gap={4} wrap="nowrap">
            <Box flex={1} miw={0}>
              {children(row, (fields) => onChange(rows.with(at, { ...row, ...fields })))}
            </Box>
            {rows.length > least && (
              <IconButton
                icon={X}
                label={`Remove this ${noun}`}
                onClick={() => onChange(rows.toSpliced(at, 1))}
              />
            )}
          </Group>
        </Paper>
      ))}
      {rows.length < most && (
        <Group>
          <AddButton size="xs" variant="default" onClick={() => onChange([...rows, blank()])}>
            Add {noun}
          </AddButton>
        </Group>
      )}
    </Stack>
  );
}
