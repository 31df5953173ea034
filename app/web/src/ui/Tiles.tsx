import { Paper, Text } from "@mantine/core";
import classes from "./tiles.module.css";

/** Headline figures. */
export function Tiles({ of }: { of: { label: string; value: string; note?: string }[] }) {
  return (
    <dl className={classes.tiles}>
      {of.map(({ label, value, note }) => (
        <Paper key={label} withBorder p="md">
          <Text component="dt" size="sm" c="dimmed">
            {label}
          </Text>
          <Text component="dd" fz="1.5rem" fw={620} lh={1.4}>
            {value}
          </Text>
          {note && (
            <Text component="dd" size="xs" c="dimmed">
              {note}
            </Text>
          )}
        </Paper>
      ))}
    </dl>
  );
}
