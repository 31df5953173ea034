/** What has been decided already. */

import { Anchor, Button } from "@mantine/core";
import { useState } from "react";
import { Link } from "react-router";
import { usePages, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { usePrincipalName, useProjectName } from "@/session/names";
import { DataTable, More } from "@/ui/DataTable";
import { Confirm, Dialog } from "@/ui/dialogs";
import { Section } from "@/ui/Page";
import { Problem } from "@/ui/states";
import { StatusBadge, Time } from "@/ui/values";
import { ApprovalCard } from "./ApprovalCard";

export function RecentDecisions({ except }: { except: string[] }) {
  const approvals = usePages("listApprovals", { limit: 20 });
  const nameOf = usePrincipalName();
  const [openId, setOpenId] = useState<string | null>(null);
  const rows = approvals.data?.filter(
    ({ id, status }) => status !== "PENDING" && !except.includes(id),
  );
  if (!rows?.length && !approvals.hasNextPage) return null;
  return (
    <Section title="Recent decisions">
      {!!rows?.length && (
        <DataTable
          label="Recent decisions"
          rows={rows}
          rowKey={({ id }) => id}
          columns={[
            {
              title: "Tool",
              cell: ({ id, tool }) => (
                <Anchor component="button" size="sm" ta="start" onClick={() => setOpenId(id)}>
                  {tool}
                </Anchor>
              ),
            },
            { title: "Outcome", cell: ({ status }) => <StatusBadge of={status} /> },
            { title: "Asked by", optional: true, cell: (one) => nameOf(one.requester_id) },
            {
              title: "Decided by",
              optional: true,
              cell: ({ decided_by }) => decided_by && nameOf(decided_by),
            },
            {
              title: "When",
              end: true,
              cell: (one) => <Time of={one.decided_at ?? one.created_at} />,
            },
          ]}
        />
      )}
      <More of={approvals} />
      {openId && (
        <Dialog title="Decision" size="lg" onClose={() => setOpenId(null)}>
          <ApprovalCard approvalId={openId} />
        </Dialog>
      )}
    </Section>
  );
}

export function StandingApprovals() {
  const standing = usePages("listStandingApprovals", {});
  const { to } = useWorkspace();
  const projectName = useProjectName();
  const revoke = useWrite("revokeStandingApproval", {
    quiet: true,
    done: "Revoked",
    refresh: ["listStandingApprovals"],
  });
  const [chosen, setChosen] = useState<Schema<"StandingApproval"> | null>(null);
  if (!standing.data?.length) return <Problem error={standing.error} retry={standing.refetch} />;
  return (
    <Section
      title="Standing approvals"
      description="These tools run without asking you again, unless a call could send your documents' contents outside."
    >
      <DataTable
        label="Standing approvals"
        rows={standing.data}
        rowKey={({ id }) => id}
        columns={[
          { title: "Tool", cell: ({ tool, tool_version }) => `${tool}, version ${tool_version}` },
          {
            title: "Where",
            cell: ({ project_id, conversation_id }) =>
              project_id ? (
                projectName(project_id)
              ) : (
                <Anchor component={Link} to={to(`chat/${conversation_id}`)} size="sm">
                  One conversation
                </Anchor>
              ),
          },
          { title: "Since", optional: true, cell: ({ created_at }) => <Time of={created_at} /> },
          {
            title: "Actions",
            untitled: true,
            end: true,
            cell: (one) => (
              <Button size="compact-xs" variant="default" onClick={() => setChosen(one)}>
                Revoke
              </Button>
            ),
          },
        ]}
      />
      <More of={standing} />
      {chosen && (
        <Confirm
          title="Revoke this approval?"
          submit="Revoke"
          onSubmit={() => revoke.mutateAsync({ standing_approval_id: chosen.id })}
          onClose={() => setChosen(null)}
        >
          You will be asked again before each call of {chosen.tool}.
        </Confirm>
      )}
    </Section>
  );
}
