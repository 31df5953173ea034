/** A project's members or its groups, each with a role. */

import { Menu, Text } from "@mantine/core";
import { type ComponentProps, type ReactNode, useState } from "react";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { RowMenu } from "@/ui/controls";
import { DataTable } from "@/ui/DataTable";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { words } from "@/ui/format";
import { type Closable, useDialog } from "@/ui/opening";
import { Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { Choice } from "../shared/Choice";
import { AddButton, actionsColumn, Named } from "../shared/parts";
import { useGrants } from "../shared/rights";

type Role = Schema<"Role">;

interface Entry {
  id: string;
  /** What `onSet` takes: a principal's id or a group's name. */
  subject: string;
  name: string;
  detail?: string | null;
  role: Role;
  /** It ranks above the caller. */
  locked: boolean;
}

interface Setting {
  noun: string;
  picker: (subject: string, onChange: (subject: string) => void) => ReactNode;
  onSet: (subject: string, role: Role) => Promise<unknown>;
}

interface Props extends Setting {
  title: string;
  description: string;
  entries: ComponentProps<typeof Loaded<Entry[]>>["query"];
  onRemove: (id: string) => Promise<unknown>;
}

const MEANINGS: Record<Role, string> = {
  OWNER: "Narrows nothing.",
  ADMIN: "Narrows nothing.",
  CURATOR: "At most, looks after the project and all its documents.",
  MEMBER: "At most, reads, adds documents and changes their own.",
  VIEWER: "Only reads and asks.",
  AUDITOR: "",
};

export function Roster({ title, description, entries, onRemove, ...setting }: Props) {
  const manages = useWorkspace().can("PROJECT_MANAGE");
  const [adding, setAdding] = useState(false);
  const { dialog, open, close } = useDialog();

  function menu(entry: Entry) {
    const removal = (
      <Confirm
        title={`Remove ${entry.name} from the project?`}
        submit="Remove"
        onSubmit={() => onRemove(entry.id)}
        onClose={close}
      >
        If the project is for members only, this can end their access to its documents, and hide
        their answers that drew on them.
      </Confirm>
    );
    return (
      <RowMenu about={entry.name}>
        <Menu.Item onClick={() => open(<EntryDialog {...setting} entry={entry} onClose={close} />)}>
          Change role
        </Menu.Item>
        <Menu.Item color="red" onClick={() => open(removal)}>
          Remove
        </Menu.Item>
      </RowMenu>
    );
  }

  const add = manages && (
    <AddButton variant="default" onClick={() => setAdding(true)}>
      Add {setting.noun}
    </AddButton>
  );
  const none = <Text size="sm">This project has no {setting.noun}s.</Text>;
  return (
    <Section title={title} description={description} actions={add}>
      <Loaded query={entries} empty={none}>
        {(rows) => (
          <DataTable
            label={title}
            rows={rows}
            rowKey={(entry) => entry.id}
            columns={[
              { title: "Name", cell: ({ name, detail }) => <Named name={name} detail={detail} /> },
              { title: "Role here", cell: (entry) => words(entry.role) },
              manages && actionsColumn<Entry>((entry) => !entry.locked && menu(entry)),
            ]}
          />
        )}
      </Loaded>
      {adding && <EntryDialog {...setting} onClose={() => setAdding(false)} />}
      {dialog}
    </Section>
  );
}

function EntryDialog({
  entry,
  noun,
  picker,
  onSet,
  onClose,
}: Setting & Closable & { entry?: Entry }) {
  const { roles } = useGrants();
  const [subject, setSubject] = useState(entry?.subject ?? "");
  const [role, setRole] = useState(entry?.role ?? "MEMBER");
  return (
    <FormDialog
      title={entry ? `Role of ${entry.name}` : `Add a ${noun}`}
      submit={entry ? "Save" : "Add"}
      onSubmit={async () => {
        if (!subject.trim()) throw new Error(`Choose a ${noun}.`);
        await onSet(entry?.subject ?? subject.trim(), role);
      }}
      onClose={onClose}
    >
      {!entry && picker(subject, setSubject)}
      <Choice
        label="Role in the project"
        meanings={MEANINGS}
        offered={roles.filter((one) => one !== "AUDITOR")}
        value={role}
        onChange={setRole}
      />
    </FormDialog>
  );
}
