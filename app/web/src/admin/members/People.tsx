import { Badge, Button, Menu, Stack, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Search, SearchX } from "lucide-react";
import { useState } from "react";
import { useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";
import { RowMenu } from "@/ui/controls";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { useDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";
import { StatusBadge, Time } from "@/ui/values";
import { actionsColumn, Named, RIGHTS_COLUMN } from "../shared/parts";
import { useGrants } from "../shared/rights";
import { ChangeMemberDialog, MEMBER_READS } from "./MemberDialogs";

type Member = Schema<"Member">;

const PAGE = 50;

function matching(members: Member[], text: string): Member[] {
  const sought = text.trim().toLowerCase();
  const isKey = (member: Member) => Number(member.kind === "SERVICE");
  return members
    .filter(({ name, email }) => `${name} ${email ?? ""}`.toLowerCase().includes(sought))
    .sort((a, b) => isKey(a) - isKey(b) || a.name.localeCompare(b.name));
}

export function People() {
  const me = useMe();
  const { covers } = useGrants();
  const members = useAll("listMembers", {});
  const [sought, setSought] = useInputState("");
  const [limit, setLimit] = useState(PAGE);
  const { dialog, open, close } = useDialog();
  const suspend = useWrite("updateMember", { refresh: MEMBER_READS, quiet: true });
  const restore = useWrite("updateMember", { refresh: MEMBER_READS, done: "Access restored" });
  const remove = useWrite("removeMember", { refresh: MEMBER_READS, quiet: true });

  function menu(member: Member) {
    const { principal_id, name, status, kind } = member;
    const becoming = (next: Schema<"Status">) => ({
      principal_id,
      etag: "*",
      body: { status: next },
    });
    const whom = principal_id === me.principal_id ? "yourself" : name;
    const suspension = (
      <Confirm
        title={`Suspend ${whom}?`}
        submit="Suspend"
        onSubmit={() => suspend.mutateAsync(becoming("SUSPENDED"))}
        onClose={close}
      >
        Access to this workspace ends at once, also through groups, until an admin restores it.
      </Confirm>
    );
    const removal = (
      <Confirm
        title={`Remove ${whom}?`}
        submit="Remove"
        onSubmit={() => remove.mutateAsync({ principal_id })}
        onClose={close}
      >
        This also ends their place in every project. Their documents and the API keys that they made
        stay. A group can still let them in: to prevent that, suspend them instead.
      </Confirm>
    );
    return (
      <RowMenu about={name}>
        <Menu.Item onClick={() => open(<ChangeMemberDialog id={principal_id} onClose={close} />)}>
          Change access
        </Menu.Item>
        {status === "ACTIVE" ? (
          <Menu.Item onClick={() => open(suspension)}>Suspend</Menu.Item>
        ) : (
          <Menu.Item onClick={() => restore.mutate(becoming("ACTIVE"))}>Restore</Menu.Item>
        )}
        {kind !== "SERVICE" && (
          <Menu.Item color="red" onClick={() => open(removal)}>
            Remove
          </Menu.Item>
        )}
      </RowMenu>
    );
  }

  const columns: Column<Member>[] = [
    {
      title: "Name",
      cell: ({ principal_id, name, email, kind, status }) => (
        <Named name={name} detail={email}>
          {principal_id === me.principal_id && <Badge>You</Badge>}
          {kind === "SERVICE" && <Badge color="gray">API key</Badge>}
          {status !== "ACTIVE" && <StatusBadge of={status} />}
        </Named>
      ),
    },
    RIGHTS_COLUMN,
    { title: "Joined", optional: true, cell: (member) => <Time of={member.created_at} /> },
    actionsColumn((member) => covers(member) && menu(member)),
  ];
  const found = members.data && matching(members.data, sought);
  return (
    <Stack>
      <TextInput
        type="search"
        aria-label="Find a member"
        placeholder="Find by name or email address"
        leftSection={<Search size={16} />}
        maw={360}
        value={sought}
        onChange={setSought}
      />
      <Loaded
        query={{ ...members, data: found }}
        empty={<Empty icon={SearchX} title="No member matches" />}
      >
        {(rows) => (
          <DataTable
            label="Members"
            rows={rows.slice(0, limit)}
            columns={columns}
            rowKey={(member) => member.id}
          />
        )}
      </Loaded>
      {found && found.length > limit && (
        <Button variant="subtle" onClick={() => setLimit(limit + PAGE)}>
          Show more
        </Button>
      )}
      {dialog}
    </Stack>
  );
}
