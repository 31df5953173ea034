import { Box, Text } from "@mantine/core";
import { Fragment, type ReactNode } from "react";

/** Named values in two columns. Those with no value are left out. */
export function Properties({ of }: { of: Record<string, ReactNode> }) {
  const columns = { gridTemplateColumns: "minmax(5.5rem, auto) 1fr", gap: "10px 24px" };
  return (
    <Box component="dl" m={0} display="grid" style={{ ...columns, alignItems: "baseline" }}>
      {Object.entries(of)
        .filter(([, value]) => value)
        .map(([name, value]) => (
          <Fragment key={name}>
            <Text component="dt" size="sm" c="dimmed">
              {name}
            </Text>
            <Text component="dd" size="sm" miw={0} style={{ overflowWrap: "anywhere" }}>
              {typeof value === "string" ? <bdi>{value}</bdi> : value}
            </Text>
          </Fragment>
        ))}
    </Box>
  );
}
