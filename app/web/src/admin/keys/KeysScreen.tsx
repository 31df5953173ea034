import { Badge, Button } from "@mantine/core";
import { KeyRound } from "lucide-react";
import { usePages, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { type Column, DataTable, More } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { when } from "@/ui/format";
import { useDialog } from "@/ui/opening";
import { Page } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { Time } from "@/ui/values";
import { AddButton, actionsColumn, Named, RIGHTS_COLUMN } from "../shared/parts";
import { useGrants } from "../shared/rights";
import { NewKeyDialog } from "./NewKeyDialog";

type Key = Schema<"ApiKey">;

function KeyName({ name, expires_at }: Key) {
  if (!expires_at) return <Named name={name} detail="Never expires" />;
  const expired = Date.parse(expires_at) < Date.now();
  return (
    <Named name={name} detail={`${expired ? "Expired" : "Expires"} ${when(expires_at)}`}>
      {expired && <Badge color="yellow">Expired</Badge>}
    </Named>
  );
}

export default function KeysScreen() {
  const { covers } = useGrants();
  const keys = usePages("listApiKeys", {});
  const revoke = useWrite("revokeApiKey", { refresh: ["listApiKeys", "listMembers"], quiet: true });
  const { dialog, open, close } = useDialog();

  const ask = ({ id, name }: Key) =>
    open(
      <Confirm
        title={`Revoke ${name}?`}
        submit="Revoke"
        onSubmit={() => revoke.mutateAsync({ api_key_id: id })}
        onClose={close}
      >
        Programs that use this key lose their access at once. It cannot be restored.
      </Confirm>,
    );

  const columns: Column<Key>[] = [
    { title: "Name", cell: KeyName },
    RIGHTS_COLUMN,
    { title: "Created", optional: true, cell: (key) => <Time of={key.created_at} /> },
    actionsColumn(
      (key) =>
        covers(key) && (
          <Button size="compact-xs" variant="default" onClick={() => ask(key)}>
            Revoke
          </Button>
        ),
    ),
  ];
  const none = (
    <Empty icon={KeyRound} title="No API keys yet">
      Make one for each script or service, so that you can revoke it alone.
    </Empty>
  );
  return (
    <Page
      title="API keys"
      description="A key lets a program use this workspace, with a role and a clearance of its own."
      actions={
        <AddButton onClick={() => open(<NewKeyDialog onClose={close} />)}>New key</AddButton>
      }
    >
      <Loaded query={keys} empty={none}>
        {(rows) => (
          <DataTable label="API keys" rows={rows} columns={columns} rowKey={(key) => key.id} />
        )}
      </Loaded>
      <More of={keys} />
      {dialog}
    </Page>
  );
}
