import { Select, Stack, TagsInput, Text } from "@mantine/core";
import { randomId } from "@mantine/hooks";
import { useState } from "react";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, Fresh } from "@/ui/opening";
import { labelled } from "../shared/forms";
import { Rows } from "../shared/Rows";
import { RolesSelect } from "../shared/rights";
import { PROVIDER_READS } from "./kinds";

export function AccessDialog({ id, onClose }: Closable & { id: string }) {
  return (
    <Fresh read="getProvider" input={{ provider_id: id }} onClose={onClose}>
      {(provider) => <AccessForm provider={provider} onClose={onClose} />}
    </Fresh>
  );
}

function AccessForm({ provider, onClose }: Closable & { provider: Schema<"Provider"> }) {
  const names = provider.models.map((model) => model.name);
  const rowOf = ({ model, roles = [], groups = [] }: Schema<"AccessRule">) => ({
    key: randomId(),
    // The policy reads a rule whose model is gone as one for all the others.
    model: model && names.includes(model) ? model : null,
    roles,
    groups,
  });
  const [rows, setRows] = useState(() => (provider.rules ?? []).map(rowOf));
  const known = useAll("listGroupGrants", {}).data?.map((grant) => grant.group);
  const set = useWrite("setProviderAccess", { refresh: PROVIDER_READS, quiet: true });

  function submit() {
    const body = { rules: rows.map(({ model, roles, groups }) => ({ model, roles, groups })) };
    return set.mutateAsync({ provider_id: provider.id, body }).catch(labelled({ rules: "Rules" }));
  }

  return (
    <FormDialog
      title={`Who may use ${provider.name}`}
      submit="Save"
      size="lg"
      onSubmit={submit}
      onClose={onClose}
    >
      <Text size="sm" c="dimmed">
        Everyone may use a model that no rule covers. A rule keeps it to exactly the roles and
        groups that it names, so name owners and admins too if they need it.
      </Text>
      <Rows noun="rule" rows={rows} onChange={setRows} blank={() => rowOf({})} most={200}>
        {(row, change) => (
          <Stack gap="xs">
            <Select
              label="Model"
              placeholder="All that no other rule names"
              clearable
              data={names}
              value={row.model}
              onChange={(model) => change({ model })}
            />
            <RolesSelect value={row.roles} onChange={(roles) => change({ roles })} />
            <TagsInput
              label="Groups"
              placeholder="Type a name, then Enter"
              splitChars={[]}
              data={known}
              value={row.groups}
              onChange={(groups) => change({ groups })}
            />
          </Stack>
        )}
      </Rows>
    </FormDialog>
  );
}
