import { Group, Text } from "@mantine/core";
import logo from "@/ui/logo.svg";

export function Logo({ size = 28, named }: { size?: number; named?: boolean }) {
  return (
    <Group gap={10} wrap="nowrap" component="span">
      <img src={logo} alt="" width={size} height={size} />
      {named && (
        <Text span fw={650} fz={size * 0.62} lts="-0.02em" c="var(--mantine-color-text)">
          Citewell
        </Text>
      )}
    </Group>
  );
}
