import { Group, Paper, Stack, Text, ThemeIcon } from "@mantine/core";
import type { LucideIcon } from "lucide-react";
import { type ReactNode, useEffect, useRef } from "react";

interface Props {
  icon: LucideIcon;
  label: string;
  title: ReactNode;
  badges: ReactNode;
  pending: boolean;
  /** Its buttons have just gone, so the card takes the focus that they had. */
  justDecided: boolean;
  children: ReactNode;
}

/** The frame of something that waits for a decision. */
export function Card({ icon: Icon, label, title, badges, pending, justDecided, children }: Props) {
  const card = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const lost = document.activeElement === document.body;
    if (justDecided && lost) card.current?.focus({ preventScroll: true });
  }, [justDecided]);
  return (
    <Paper ref={card} withBorder p="sm" role="group" aria-label={label} tabIndex={-1}>
      <Stack gap="xs" style={{ overflowWrap: "anywhere" }}>
        <Group gap="xs">
          <ThemeIcon variant="light" color={pending ? "yellow" : "gray"} size={26}>
            <Icon size={15} />
          </ThemeIcon>
          <Text size="sm" fw={600} flex="1 1 10rem">
            {title}
          </Text>
          <Group gap={6}>{badges}</Group>
        </Group>
        {children}
      </Stack>
    </Paper>
  );
}
