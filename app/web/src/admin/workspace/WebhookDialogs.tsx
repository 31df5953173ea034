import { Checkbox, Stack, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Send } from "lucide-react";
import { useState } from "react";
import { usePages, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { type Column, DataTable, More } from "@/ui/DataTable";
import { Dialog, FormDialog } from "@/ui/dialogs";
import { plural } from "@/ui/format";
import { type Closable, SecretDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";
import { StatusBadge, Time } from "@/ui/values";
import { labelled, URL_INPUT } from "../shared/forms";
import { Named } from "../shared/parts";

type EventType = Schema<"WebhookEventType">;
type Delivery = Schema<"WebhookDelivery">;

export const EVENTS: Record<EventType, string> = {
  "ingestion_job.succeeded": "A document is ready",
  "ingestion_job.failed": "A document has failed",
};

const TYPES = Object.keys(EVENTS) as EventType[];

export function NewWebhookDialog({ onClose }: Closable) {
  const [url, setUrl] = useInputState("");
  const [types, setTypes] = useState(TYPES);
  const create = useWrite("createWebhook", { refresh: ["listWebhooks"], quiet: true });

  async function submit() {
    if (!types.length) throw new Error("Choose at least one event.");
    const body = { url: url.trim(), event_types: types };
    await create.mutateAsync({ body }).catch(labelled({ url: "Address" }));
  }

  if (create.data) {
    return (
      <SecretDialog
        title="Webhook added"
        label="Signing secret"
        value={create.data.secret}
        onClose={onClose}
      >
        Your endpoint can verify each event with this secret and any Standard Webhooks library.
      </SecretDialog>
    );
  }
  return (
    <FormDialog
      title="Add a webhook"
      submit="Add"
      onSubmit={submit}
      onDone={() => {}}
      onClose={onClose}
    >
      <TextInput
        {...URL_INPUT}
        label="Address"
        description="It gets a signed POST. It must be public, or allowed by the operator."
        value={url}
        onChange={setUrl}
        required
        data-autofocus
      />
      <Checkbox.Group<EventType> label="Events" value={types} onChange={setTypes}>
        <Stack gap="xs" mt="xs">
          {TYPES.map((type) => (
            <Checkbox key={type} value={type} label={EVENTS[type]} description={type} />
          ))}
        </Stack>
      </Checkbox.Group>
    </FormDialog>
  );
}

function outcomeOf({ attempts, http_status, error }: Delivery): string {
  const last = error?.message ?? (http_status && `HTTP ${http_status}`);
  return [plural(attempts, "attempt"), last].filter(Boolean).join(" · ");
}

const COLUMNS: Column<Delivery>[] = [
  {
    title: "Event",
    cell: (one) => <Named name={EVENTS[one.event_type]} detail={outcomeOf(one)} />,
  },
  {
    title: "Delivery",
    cell: (one) => <StatusBadge of={one.status} />,
  },
  { title: "When", optional: true, cell: (one) => <Time of={one.created_at} /> },
];

export function DeliveriesDialog({ id, onClose }: Closable & { id: string }) {
  const deliveries = usePages("listWebhookDeliveries", { webhook_id: id }, { poll: () => 5000 });
  const none = (
    <Empty icon={Send} title="Nothing has been sent yet">
      Events appear here as documents are processed.
    </Empty>
  );
  return (
    <Dialog title="Deliveries" size="xl" onClose={onClose}>
      <Stack>
        <Loaded query={deliveries} empty={none}>
          {(rows) => (
            <DataTable label="Deliveries" rows={rows} columns={COLUMNS} rowKey={(one) => one.id} />
          )}
        </Loaded>
        <More of={deliveries} />
      </Stack>
    </Dialog>
  );
}
