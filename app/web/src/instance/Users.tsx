import { Badge, Group, Menu, Stack, Text, TextInput } from "@mantine/core";
import { useDebouncedValue, useInputState } from "@mantine/hooks";
import { Search, SearchX } from "lucide-react";
import { actionsColumn, Named } from "@/admin/shared/parts";
import { announce, usePages, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";
import { CopyIcon, RowMenu } from "@/ui/controls";
import { type Column, DataTable, More } from "@/ui/DataTable";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { type Closable, SecretDialog, useDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";
import { StatusBadge, Time } from "@/ui/values";

type User = Schema<"User">;

export function Users() {
  const me = useMe();
  const [typed, setTyped] = useInputState("");
  const [email] = useDebouncedValue(typed.trim(), 250);
  const users = usePages("listUsers", { email }, { keepPrevious: true });
  const suspend = useWrite("updateUser", { refresh: ["listUsers"], quiet: true });
  const restore = useWrite("updateUser", { refresh: ["listUsers"], done: "Access restored" });
  const { dialog, open, close } = useDialog();
  const isMe = (user: User) => user.id === me.principal_id;

  function menu(user: User) {
    const becoming = (status: User["status"]) => ({
      user_id: user.id,
      etag: "*",
      body: { status },
    });
    const suspension = (
      <Confirm
        title={`Suspend ${user.name}?`}
        submit="Suspend"
        onSubmit={() => suspend.mutateAsync(becoming("SUSPENDED"))}
        onClose={close}
      >
        Their sessions end, and they are shut out of every workspace until you restore them. A
        workspace that they alone own has no owner meanwhile.
      </Confirm>
    );
    const active = user.status === "ACTIVE";
    return (
      <RowMenu about={user.name}>
        {active && user.local && (
          <Menu.Item onClick={() => open(<LinkDialog user={user} onClose={close} />)}>
            Make a sign-in link
          </Menu.Item>
        )}
        {active ? (
          <Menu.Item color="red" onClick={() => open(suspension)}>
            Suspend
          </Menu.Item>
        ) : (
          <Menu.Item onClick={() => restore.mutate(becoming("ACTIVE"))}>Restore</Menu.Item>
        )}
      </RowMenu>
    );
  }

  const columns: Column<User>[] = [
    {
      title: "Name",
      cell: (user) => (
        <Named name={user.name} detail={user.email}>
          {isMe(user) && <Badge>You</Badge>}
          {user.status !== "ACTIVE" && <StatusBadge of={user.status} />}
        </Named>
      ),
    },
    {
      title: "Signs in with",
      optional: true,
      cell: (user) => {
        if (isMe(user)) return "Administrator token";
        return user.local ? "Local account" : "Identity provider";
      },
    },
    { title: "Since", optional: true, cell: (user) => <Time of={user.created_at} /> },
    actionsColumn(
      (user) =>
        !isMe(user) && (
          <Group gap={4} justify="flex-end" wrap="nowrap">
            <CopyIcon value={user.id} label="Copy the user id" />
            {menu(user)}
          </Group>
        ),
    ),
  ];
  const none = (
    <Empty icon={SearchX} title="No user has this address">
      Type the whole address.
    </Empty>
  );
  return (
    <Stack>
      <TextInput
        type="search"
        aria-label="Find by email address"
        placeholder="Find by whole email address"
        leftSection={<Search size={16} />}
        maw={360}
        value={typed}
        onChange={setTyped}
      />
      <Loaded query={users} empty={none}>
        {(rows) => (
          <DataTable label="Users" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      <More of={users} />
      {dialog}
    </Stack>
  );
}

function LinkDialog({ user, onClose }: Closable & { user: User }) {
  const create = useWrite("createSignInLink", { quiet: true });

  async function submit() {
    if (!(await create.mutateAsync({ user_id: user.id })).mailed) return;
    announce(`A link is on its way to ${user.email}`);
    onClose();
  }

  if (create.data?.mailed === false) {
    return (
      <SecretDialog
        title="Pass this link on"
        label="Sign-in link"
        value={create.data.url}
        onClose={onClose}
      >
        Whoever holds it can sign in as {user.name}, once, in the next 15 minutes.
      </SecretDialog>
    );
  }
  return (
    <FormDialog
      title={`Make a sign-in link for ${user.name}?`}
      submit="Make link"
      onSubmit={submit}
      onDone={() => {}}
      onClose={onClose}
    >
      <Text size="sm">
        It lets them in without their password, and is noted in the audit log of each of their
        workspaces.
        {!user.email_verified &&
          " Their address is not verified, so using it removes their password and ends their other sessions."}
      </Text>
    </FormDialog>
  );
}
