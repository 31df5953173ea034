import { Group, Menu, Stack, Text, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { UsersRound } from "lucide-react";
import { useState } from "react";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { type Closable, useDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";
import { labelled, NAME_INPUT } from "../shared/forms";
import { AddButton, actionsColumn, Named, RIGHTS_COLUMN } from "../shared/parts";
import { type Rights, RightsFields, useGrants } from "../shared/rights";

type Grant = Schema<"GroupGrant">;

export function Groups() {
  const { covers } = useGrants();
  const grants = useAll("listGroupGrants", {});
  const remove = useWrite("removeGroupGrant", {
    refresh: ["listGroupGrants", "getMe"],
    quiet: true,
  });
  const { dialog, open, close } = useDialog();

  function menu(grant: Grant) {
    const removal = (
      <Confirm
        title={`Remove ${grant.group}?`}
        submit="Remove"
        onSubmit={() => remove.mutateAsync({ group_grant_id: grant.id })}
        onClose={close}
      >
        People who are here only through this group lose their access at once.
      </Confirm>
    );
    return (
      <RowMenu about={grant.group}>
        <Menu.Item onClick={() => open(<GrantDialog grant={grant} onClose={close} />)}>
          Change access
        </Menu.Item>
        <Menu.Item color="red" onClick={() => open(removal)}>
          Remove
        </Menu.Item>
      </RowMenu>
    );
  }

  const columns: Column<Grant>[] = [
    { title: "Group", cell: (grant) => <Named name={grant.group} /> },
    RIGHTS_COLUMN,
    actionsColumn((grant) => covers(grant) && menu(grant)),
  ];
  return (
    <Stack>
      <Group justify="space-between">
        <Text size="sm" c="dimmed" flex="1 1 18rem">
          Let in everyone in a group of your identity provider. They are not listed under People,
          and a person's own membership overrides their groups.
        </Text>
        <AddButton variant="default" onClick={() => open(<GrantDialog onClose={close} />)}>
          Add group
        </AddButton>
      </Group>
      <Loaded query={grants} empty={<Empty icon={UsersRound} title="No group has access" />}>
        {(rows) => (
          <DataTable label="Groups" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      {dialog}
    </Stack>
  );
}

function GrantDialog({ grant, onClose }: Closable & { grant?: Grant }) {
  const { usualRights } = useGrants();
  const [group, setGroup] = useInputState("");
  const [{ role, clearance }, setRights] = useState<Rights>(grant ?? usualRights);
  const set = useWrite("setGroupGrant", { refresh: ["listGroupGrants", "getMe"], quiet: true });
  const body = { group: grant?.group ?? group.trim(), role, clearance };
  return (
    <FormDialog
      title={grant ? `Access of ${grant.group}` : "Add a group"}
      submit={grant ? "Save" : "Add"}
      onSubmit={() => set.mutateAsync({ body }).catch(labelled({ group: "Group" }))}
      onClose={onClose}
    >
      {!grant && (
        <TextInput
          {...NAME_INPUT}
          label="Group"
          description="Exactly as your identity provider names it."
          value={group}
          onChange={setGroup}
          data-autofocus
        />
      )}
      <RightsFields value={{ role, clearance }} onChange={setRights} without="OWNER" />
    </FormDialog>
  );
}
