import { Button, NumberInput, Progress, Skeleton, Stack, Text } from "@mantine/core";
import { Building2 } from "lucide-react";
import { useState } from "react";
import { figure, numberOf } from "@/admin/shared/forms";
import { actionsColumn, Named } from "@/admin/shared/parts";
import { usePages, useRead, useWrite } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { type Column, DataTable, More } from "@/ui/DataTable";
import { FormDialog } from "@/ui/dialogs";
import { bytes, count, when } from "@/ui/format";
import { type Closable, Fresh, useDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";

type Workspace = Schema<"WorkspaceName">;

const GIB = 1024 ** 3;
// Each row reads its own quota.
const PAGE = 20;

const QUOTAS = {
  storage_bytes: { title: "Storage", format: bytes },
  monthly_tokens: { title: "Tokens this month", format: count },
};

function Use({ of, quota }: { of: Workspace; quota: keyof typeof QUOTAS }) {
  const { data, error } = useRead("getWorkspaceQuota", { managed_workspace_id: of.id });
  if (!data) return error ? "Not available" : <Skeleton h={16} w={96} aria-busy />;
  const { title, format } = QUOTAS[quota];
  const [used, limit] = [data[`${quota}_used`], data[quota]];
  if (limit === null) return format(used);
  return (
    <>
      {format(used)} of {format(limit)}
      <Progress
        size="xs"
        mt={4}
        maw={160}
        aria-label={title}
        color={used >= limit ? "red" : undefined}
        value={used >= limit ? 100 : Math.floor((used / limit) * 100)}
      />
    </>
  );
}

export function Workspaces() {
  const workspaces = usePages("listAllWorkspaces", { limit: PAGE });
  const { dialog, open, close } = useDialog();
  const edit = (workspace: Workspace) =>
    open(
      <Fresh
        read="getWorkspaceQuota"
        input={{ managed_workspace_id: workspace.id }}
        onClose={close}
      >
        {(quota) => <QuotaDialog workspace={workspace} quota={quota} onClose={close} />}
      </Fresh>,
    );
  const columns: Column<Workspace>[] = [
    {
      title: "Name",
      cell: ({ name, created_at }) => <Named name={name} detail={`Created ${when(created_at)}`} />,
    },
    { title: QUOTAS.storage_bytes.title, cell: (one) => <Use of={one} quota="storage_bytes" /> },
    {
      title: QUOTAS.monthly_tokens.title,
      optional: true,
      cell: (one) => <Use of={one} quota="monthly_tokens" />,
    },
    actionsColumn((one) => (
      <Button size="compact-xs" variant="default" onClick={() => edit(one)}>
        Quotas
      </Button>
    )),
  ];
  return (
    <Stack>
      <Loaded query={workspaces} empty={<Empty icon={Building2} title="No workspaces yet" />}>
        {(rows) => (
          <DataTable label="Workspaces" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      <More of={workspaces} />
      {dialog}
    </Stack>
  );
}

interface QuotaProps extends Closable {
  workspace: Workspace;
  quota: Output<"getWorkspaceQuota">;
}

function QuotaDialog({ workspace, quota, onClose }: QuotaProps) {
  const [storage, setStorage] = useState(figure(quota.storage_bytes && quota.storage_bytes / GIB));
  const [tokens, setTokens] = useState(figure(quota.monthly_tokens));
  const set = useWrite("setWorkspaceQuota", { refresh: ["getWorkspaceQuota"], quiet: true });
  const gibibytes = numberOf(storage);
  const body = {
    storage_bytes: gibibytes && Math.round(gibibytes * GIB),
    monthly_tokens: numberOf(tokens),
  };
  return (
    <FormDialog
      title={`Quotas of ${workspace.name}`}
      submit="Save"
      onSubmit={() =>
        set.mutateAsync({ managed_workspace_id: workspace.id, etag: quota.etag, body })
      }
      onClose={onClose}
    >
      <NumberInput
        label="Storage, in GiB"
        description={`For original files in all their versions. ${bytes(quota.storage_bytes_used)} is in use.`}
        placeholder="The instance's default"
        allowNegative={false}
        max={1_000_000}
        value={storage}
        onChange={setStorage}
        data-autofocus
      />
      <NumberInput
        label="Tokens a month"
        description={`At remote providers. Beyond it, answers are extracts. ${count(quota.monthly_tokens_used)} are used.`}
        placeholder="The instance's default"
        allowNegative={false}
        allowDecimal={false}
        thousandSeparator
        value={tokens}
        onChange={setTokens}
      />
      <Text size="xs" c="dimmed">
        An empty field follows the instance's default, which is no limit unless the operator set
        one. A figure that you save here stays when that default changes.
      </Text>
    </FormDialog>
  );
}
