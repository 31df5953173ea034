import { Box, Group, Stack, Text, Title } from "@mantine/core";
import { useDocumentTitle } from "@mantine/hooks";
import type { ReactNode } from "react";

interface HeadingProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function useTitle(title: string): void {
  useDocumentTitle(`${title} · Citewell`);
}

function Heading({ title, description, actions, order }: HeadingProps & { order: 1 | 2 }) {
  return (
    <Group justify="space-between" align="flex-start" gap="sm">
      <Box flex="1 1 16rem" miw={0}>
        <Title order={order} dir="auto">
          {title}
        </Title>
        {description && (
          <Text c="dimmed" size="sm" mt={4} component="div">
            {description}
          </Text>
        )}
      </Box>
      {actions && <Group gap="xs">{actions}</Group>}
    </Group>
  );
}

/** A screen: it fills its pane, scrolls by itself and names the browser's tab. */
export function Page({ width = 1080, children, ...heading }: HeadingProps & { width?: number }) {
  useTitle(heading.title);
  return (
    <Box h="100%" style={{ overflowY: "auto" }} pos="relative">
      <Stack maw={width} mx="auto" p={{ base: "md", sm: "xl" }} gap="lg">
        <Heading order={1} {...heading} />
        {children}
      </Stack>
    </Box>
  );
}

export function Section({ children, ...heading }: HeadingProps) {
  return (
    <Stack component="section" gap="sm" aria-label={heading.title}>
      <Heading order={2} {...heading} />
      {children}
    </Stack>
  );
}
