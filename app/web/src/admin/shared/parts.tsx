import { Box, Button, type ButtonProps, Flex, Group, Text, Title } from "@mantine/core";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import type { Column } from "@/ui/DataTable";
import { words } from "@/ui/format";
import { SensitivityBadge } from "@/ui/values";
import type { Rights } from "./rights";

interface NamedProps {
  name: ReactNode;
  /** Badges beside the name. */
  children?: ReactNode;
  detail?: ReactNode;
}

/** The first cell of a row. */
export function Named({ name, detail, children }: NamedProps) {
  return (
    <Box miw={96} style={{ overflowWrap: "anywhere" }}>
      <Group gap={6} style={{ rowGap: 2 }}>
        <Text size="sm" fw={550} dir="auto">
          {name}
        </Text>
        {children}
      </Group>
      {detail && (
        <Text size="xs" c="dimmed" lineClamp={2}>
          <bdi>{detail}</bdi>
        </Text>
      )}
    </Box>
  );
}

export function AddButton(props: ButtonProps & { onClick: () => void }) {
  return <Button leftSection={<Plus size={16} />} {...props} />;
}

/** Starts a part of a long form. */
export function Part({ children }: { children: string }) {
  return (
    <Title order={3} mt="xs" pt="md" style={{ borderTop: "var(--line)" }}>
      {children}
    </Title>
  );
}

export function actionsColumn<Row>(cell: (row: Row) => ReactNode): Column<Row> {
  return { title: "Actions", untitled: true, end: true, cell };
}

/** One column, so that both stay in view on a phone. */
export const RIGHTS_COLUMN: Column<Rights> = {
  title: "Access",
  cell: ({ role, clearance }) => (
    <Flex
      direction={{ base: "column", sm: "row" }}
      align={{ sm: "center" }}
      gap={4}
      w="max-content"
    >
      <Text size="sm" miw={64}>
        {words(role)}
      </Text>
      <SensitivityBadge of={clearance} />
    </Flex>
  ),
};
