import { Box, Burger, Drawer, Group, Text } from "@mantine/core";
import { useMediaQuery } from "@mantine/hooks";
import { type ReactNode, Suspense, useEffect, useMemo, useRef, useState } from "react";
import { Outlet, useLocation, useParams } from "react-router";
import { Client } from "@/api/client";
import { ClientContext } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { MembershipContext, useMe, useWorkspace } from "@/session/context";
import { Loading } from "@/ui/states";
import { NotFound } from "./errors";
import classes from "./frame.module.css";
import { LAST_WORKSPACE } from "./Home";
import { Sidebar } from "./Sidebar";

export function WorkspaceFrame() {
  const { workspaceId } = useParams();
  const membership = useMe().memberships.find((one) => one.workspace_id === workspaceId);
  const client = useMemo(() => new Client(workspaceId), [workspaceId]);
  if (!membership) {
    return (
      <main>
        <NotFound />
      </main>
    );
  }
  return (
    <MembershipContext key={workspaceId} value={membership}>
      <ClientContext value={client}>
        <Layout />
      </ClientContext>
    </MembershipContext>
  );
}

function Layout() {
  const { workspace_id, workspace_name } = useWorkspace();
  useEffect(() => localStorage.setItem(LAST_WORKSPACE, workspace_id), [workspace_id]);
  const wide = useMediaQuery("(min-width: 62em)", true, { getInitialValueInEffect: false });
  const main = useRef<HTMLElement>(null);
  // Any navigation closes the drawer.
  const { key } = useLocation();
  const [openedAt, setOpenedAt] = useState<string | null>(null);
  const loading = (
    <Box p="xl">
      <Loading />
    </Box>
  );
  return (
    <div className={wide ? classes.row : classes.column}>
      {wide ? (
        <Sidebar onSkip={() => main.current?.focus()} />
      ) : (
        <Group component="header" className={classes.bar} wrap="nowrap" gap="sm">
          <Burger size="sm" aria-label="Menu" onClick={() => setOpenedAt(key)} />
          <Text fw={600} truncate>
            {workspace_name}
          </Text>
          <Drawer.Root opened={openedAt === key} onClose={() => setOpenedAt(null)} size={280}>
            <Drawer.Overlay />
            <Drawer.Content aria-label="Menu">
              <Sidebar />
            </Drawer.Content>
          </Drawer.Root>
        </Group>
      )}
      <main ref={main} tabIndex={-1} className={classes.main}>
        <Suspense fallback={loading}>
          <Outlet />
        </Suspense>
      </main>
    </div>
  );
}

export function Needs({ action, children }: { action: Schema<"Action">; children: ReactNode }) {
  return useWorkspace().can(action) ? children : <NotFound />;
}
