import { Badge, Button, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { Mail } from "lucide-react";
import { useState } from "react";
import { announce, useAll, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { usePrincipalName } from "@/session/names";
import { type Column, DataTable } from "@/ui/DataTable";
import { Confirm, FormDialog } from "@/ui/dialogs";
import { type Closable, SecretDialog, useDialog } from "@/ui/opening";
import { Empty, Loaded } from "@/ui/states";
import { Time } from "@/ui/values";
import { labelled } from "../shared/forms";
import { actionsColumn, Named, RIGHTS_COLUMN } from "../shared/parts";
import { RightsFields, useGrants } from "../shared/rights";

type Invitation = Schema<"Invitation">;

export function Invitations() {
  const { covers } = useGrants();
  const nameOf = usePrincipalName();
  const invitations = useAll("listInvitations", {});
  const revoke = useWrite("revokeInvitation", { refresh: ["listInvitations"], quiet: true });
  const { dialog, open, close } = useDialog();

  const ask = ({ id, email }: Invitation) =>
    open(
      <Confirm
        title={`Revoke the invitation to ${email}?`}
        submit="Revoke"
        onSubmit={() => revoke.mutateAsync({ invitation_id: id })}
        onClose={close}
      >
        Its link stops working.
      </Confirm>,
    );

  const columns: Column<Invitation>[] = [
    {
      title: "Address",
      cell: ({ email, mailed, invited_by, expires_at }) => (
        <Named name={email} detail={`${mailed ? "Mailed" : "Link made"} by ${nameOf(invited_by)}`}>
          {Date.parse(expires_at) < Date.now() && <Badge color="yellow">Expired</Badge>}
        </Named>
      ),
    },
    RIGHTS_COLUMN,
    { title: "Expiry", optional: true, cell: (one) => <Time of={one.expires_at} /> },
    actionsColumn(
      (one) =>
        covers(one) && (
          <Button size="compact-xs" variant="default" onClick={() => ask(one)}>
            Revoke
          </Button>
        ),
    ),
  ];
  const pending = invitations.data?.filter((one) => !one.accepted_at);
  const none = (
    <Empty icon={Mail} title="No invitation is waiting">
      Those that you send stay here until they are accepted.
    </Empty>
  );
  return (
    <>
      <Loaded query={{ ...invitations, data: pending }} empty={none}>
        {(rows) => (
          <DataTable label="Invitations" rows={rows} columns={columns} rowKey={(one) => one.id} />
        )}
      </Loaded>
      {dialog}
    </>
  );
}

export function InviteDialog({ onClose }: Closable) {
  const [email, setEmail] = useInputState("");
  const [rights, setRights] = useState(useGrants().usualRights);
  const invite = useWrite("createInvitation", { refresh: ["listInvitations"], quiet: true });

  async function submit() {
    const body = { email: email.trim(), ...rights };
    const made = await invite.mutateAsync({ body }).catch(labelled({ email: "Email address" }));
    if (!made.mailed) return;
    announce(`An invitation is on its way to ${made.email}`);
    onClose();
  }

  if (invite.data?.mailed === false) {
    return (
      <SecretDialog
        title="Pass this link on"
        label="Invitation link"
        value={invite.data.url}
        onClose={onClose}
      >
        No mail server is set up, so send it to {invite.data.email} yourself. It works once, for
        seven days, for whoever holds it.
      </SecretDialog>
    );
  }
  return (
    <FormDialog
      title="Invite someone"
      submit="Invite"
      onSubmit={submit}
      onDone={() => {}}
      onClose={onClose}
    >
      <TextInput
        label="Email address"
        inputMode="email"
        autoComplete="off"
        value={email}
        onChange={setEmail}
        required
        data-autofocus
      />
      <RightsFields value={rights} onChange={setRights} />
    </FormDialog>
  );
}
