/** The frame of the screens that belong to no workspace. */

import { Anchor, Box, Group } from "@mantine/core";
import { Suspense } from "react";
import { Link, Outlet } from "react-router";
import { AccountMenu } from "./AccountMenu";
import classes from "./frame.module.css";
import { Logo } from "./Logo";

export function PlainFrame() {
  return (
    <div className={classes.column}>
      <Group component="header" className={classes.bar} justify="space-between" wrap="nowrap">
        <Anchor component={Link} to="/" underline="never">
          <Logo named />
        </Anchor>
        <Box maw={220}>
          <AccountMenu />
        </Box>
      </Group>
      <main className={classes.main}>
        <Suspense>
          <Outlet />
        </Suspense>
      </main>
    </div>
  );
}
