import { Menu, Text } from "@mantine/core";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { useDialog } from "@/ui/opening";
import { Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { StatusBadge } from "@/ui/values";
import { AddButton, actionsColumn, Named } from "../shared/parts";
import { DeliveriesDialog, EVENTS, NewWebhookDialog } from "./WebhookDialogs";

type Webhook = Schema<"Webhook">;

function detailOf({ status, event_types }: Webhook): string {
  if (status === "DISABLED")
    return "Its endpoint said that it is gone. Delete it, and add it again.";
  return event_types.map((type) => EVENTS[type]).join(" · ");
}

export function Webhooks() {
  const webhooks = useAll("listWebhooks", {});
  const remove = useWrite("deleteWebhook", { refresh: ["listWebhooks"], quiet: true });
  const { dialog, open, close } = useDialog();

  function menu({ id, url }: Webhook) {
    const removal = (
      <Confirm
        title={`Delete the webhook to ${url}?`}
        submit="Delete"
        onSubmit={() => remove.mutateAsync({ webhook_id: id })}
        onClose={close}
      >
        Its secret and its deliveries are erased, also those that are still being tried.
      </Confirm>
    );
    return (
      <RowMenu about={url}>
        <Menu.Item onClick={() => open(<DeliveriesDialog id={id} onClose={close} />)}>
          Deliveries
        </Menu.Item>
        <Menu.Item color="red" onClick={() => open(removal)}>
          Delete
        </Menu.Item>
      </RowMenu>
    );
  }

  const columns: Column<Webhook>[] = [
    { title: "Address", cell: (one) => <Named name={one.url} detail={detailOf(one)} /> },
    {
      title: "Status",
      cell: (one) => <StatusBadge of={one.status} />,
    },
    actionsColumn(menu),
  ];
  return (
    <Section
      title="Webhooks"
      description="Tell another system when a document has been processed. Events hold ids, and never content."
      actions={
        <AddButton variant="default" onClick={() => open(<NewWebhookDialog onClose={close} />)}>
          Add webhook
        </AddButton>
      }
    >
      <Loaded query={webhooks} empty={<Text size="sm">This workspace has no webhooks.</Text>}>
        {(rows) => (
          <DataTable label="Webhooks" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      {dialog}
    </Section>
  );
}
