import { Code, Select, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useState } from "react";
import { useWrite } from "@/api/hooks";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, SecretDialog } from "@/ui/opening";
import { labelled, NAME_INPUT } from "../shared/forms";
import { RightsFields, useGrants } from "../shared/rights";

const DAY_MS = 86_400_000;

const LIFETIMES = [
  { value: "7", label: "In 7 days" },
  { value: "30", label: "In 30 days" },
  { value: "90", label: "In 90 days" },
  { value: "365", label: "In a year" },
  { value: "never", label: "Never" },
];

export function NewKeyDialog({ onClose }: Closable) {
  const [name, setName] = useInputState("");
  const [days, setDays] = useState<string | null>("90");
  const [rights, setRights] = useState(useGrants().usualRights);
  const create = useWrite("createApiKey", { refresh: ["listApiKeys", "listMembers"], quiet: true });

  function submit() {
    const expires_at =
      days === "never" ? null : new Date(Date.now() + Number(days) * DAY_MS).toISOString();
    const body = { name, expires_at, ...rights };
    return create.mutateAsync({ body }).catch(labelled({ name: "Name", expires_at: "Expires" }));
  }

  if (create.data) {
    return (
      <SecretDialog title="Your new key" label="Token" value={create.data.token} onClose={onClose}>
        Send it with each request, as <Code>Authorization: Bearer …</Code>
      </SecretDialog>
    );
  }
  return (
    <FormDialog
      title="New API key"
      submit="Create"
      onSubmit={submit}
      onDone={() => {}}
      onClose={onClose}
    >
      <TextInput
        {...NAME_INPUT}
        label="Name"
        description="Say what will use it. The audit log shows this name."
        value={name}
        onChange={setName}
        data-autofocus
      />
      <RightsFields value={rights} onChange={setRights} />
      <Select label="Expires" data={LIFETIMES} value={days} onChange={setDays} />
    </FormDialog>
  );
}
