/** Leads to the first screen that this person can use. */

import { Button } from "@mantine/core";
import { useQuery } from "@tanstack/react-query";
import { Building2 } from "lucide-react";
import { use, useState } from "react";
import { Navigate } from "react-router";
import { Client } from "@/api/client";
import { refresh } from "@/api/hooks";
import { MembershipContext, useMe } from "@/session/context";
import { Page } from "@/ui/Page";
import { Empty, Loaded, Warnings } from "@/ui/states";
import { NewWorkspace } from "./NewWorkspace";

export const LAST_WORKSPACE = "citewell-workspace";

export function Home() {
  const me = useMe();
  const here = use(MembershipContext);
  const last = localStorage.getItem(LAST_WORKSPACE);
  const chosen =
    here ?? me.memberships.find((one) => one.workspace_id === last) ?? me.memberships[0];
  if (!chosen) return me.kind === "ADMINISTRATOR" ? <FirstRun /> : <NoWorkspace />;
  const page = chosen.actions.includes("CONVERSATION_USE") ? "chat" : "admin";
  return <Navigate to={`/w/${chosen.workspace_id}/${page}`} replace />;
}

/** The command line makes its first workspace with this name and key, so both get the same one. */
async function createDefault() {
  const headers = { "Idempotency-Key": "citewell-cli-default-workspace" };
  const created = await new Client().call(
    "createWorkspace",
    { body: { name: "Default" } },
    { headers },
  );
  await refresh("getMe");
  return created;
}

function FirstRun() {
  const creation = useQuery({ queryKey: ["first run"], queryFn: createDefault, gcTime: 0 });
  // It was made before, and has been deleted.
  if (creation.data || creation.error?.passing === false) return <NoWorkspace />;
  return (
    <Page title="Welcome">
      <Loaded query={creation}>{() => null}</Loaded>
    </Page>
  );
}

function NoWorkspace() {
  const me = useMe();
  const [creating, setCreating] = useState(false);
  const may = me.actions.includes("WORKSPACE_CREATE");
  const create = may && <Button onClick={() => setCreating(true)}>New workspace</Button>;
  return (
    <Page title="Welcome" width={640}>
      <Warnings of={me.warnings} />
      <Empty icon={Building2} title="You are in no workspace yet" action={create}>
        Ask a workspace's admin to invite you. Your user id is {me.principal_id}.
      </Empty>
      {creating && <NewWorkspace onClose={() => setCreating(false)} />}
    </Page>
  );
}
