import { Anchor, Button, Group, Paper, Text } from "@mantine/core";
import { ArrowRight } from "lucide-react";
import { Link, useSearchParams } from "react-router";
import { usePages, useRead } from "@/api/hooks";
import { useMe } from "@/session/context";
import { CopyIcon } from "@/ui/controls";
import { DataTable } from "@/ui/DataTable";
import { words } from "@/ui/format";
import { Page, Section } from "@/ui/Page";
import { Properties } from "@/ui/Properties";
import { Warnings } from "@/ui/states";
import { SensitivityBadge } from "@/ui/values";
import { Password } from "./Password";
import { Sessions } from "./Sessions";

export default function AccountScreen() {
  const me = useMe();
  const byLink = useSearchParams()[0].get("by") === "link";
  const sessions = usePages("listSessions", {});
  const methods = useRead("getSignInMethods", {}).data;
  const method = sessions.data?.find(({ current }) => current)?.method;
  const local = me.kind === "USER" && methods?.password && sessions.data && method !== "OIDC";
  const password = local && <Password byLink={byLink} />;
  return (
    <Page
      title="Your account"
      width={760}
      actions={
        <Button
          component={Link}
          to="/"
          variant={byLink ? "filled" : "default"}
          rightSection={<ArrowRight size={16} />}
        >
          Continue to Citewell
        </Button>
      }
    >
      <Warnings of={me.warnings} />
      {byLink && password}
      <Paper withBorder p="md">
        <Properties
          of={{
            Name: me.name,
            Email: me.email,
            Groups: me.groups.join(", "),
            "User id": (
              <Group gap={4} wrap="nowrap">
                {me.principal_id}
                <CopyIcon value={me.principal_id} label="Copy your user id" />
              </Group>
            ),
          }}
        />
      </Paper>
      <Section
        title="Workspaces"
        description="Your clearance is the highest sensitivity that you may read."
      >
        {me.memberships.length ? (
          <DataTable
            label="Workspaces"
            rows={me.memberships}
            rowKey={({ workspace_id }) => workspace_id}
            columns={[
              {
                title: "Workspace",
                cell: ({ workspace_id, workspace_name }) => (
                  <Anchor
                    component={Link}
                    to={`/w/${workspace_id}`}
                    size="sm"
                    style={{ overflowWrap: "anywhere" }}
                  >
                    <bdi>{workspace_name}</bdi>
                  </Anchor>
                ),
              },
              { title: "Role", cell: ({ role }) => words(role) },
              { title: "Clearance", cell: ({ clearance }) => <SensitivityBadge of={clearance} /> },
            ]}
          />
        ) : (
          <Text size="sm">You are in none yet. An admin can add you by your user id.</Text>
        )}
      </Section>
      {!byLink && password}
      <Sessions of={sessions} />
    </Page>
  );
}
