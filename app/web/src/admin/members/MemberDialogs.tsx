import { Checkbox, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useState } from "react";
import { ApiError } from "@/api/client";
import { useWrite } from "@/api/hooks";
import type { OperationId, Output } from "@/api/types";
import { useMe } from "@/session/context";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, Fresh } from "@/ui/opening";
import { Warnings } from "@/ui/states";
import { labelled } from "../shared/forms";
import { type Rights, RightsFields, useGrants } from "../shared/rights";

/** The member may be the caller, or a key. */
export const MEMBER_READS: OperationId[] = [
  "listMembers",
  "listProjectMembers",
  "listApiKeys",
  "getMe",
];

const OWN_ACCESS = {
  code: "OWN_ACCESS",
  message: "This is your own access. If you lower it, only someone else can raise it again.",
};

export function AddMemberDialog({ onClose }: Closable) {
  const [id, setId] = useInputState("");
  const [suspended, setSuspended] = useInputState(false);
  const [rights, setRights] = useState(useGrants().usualRights);
  const add = useWrite("addMember", { refresh: MEMBER_READS, done: "Member added", quiet: true });

  function submit() {
    const status = suspended ? "SUSPENDED" : "ACTIVE";
    return add
      .mutateAsync({ body: { principal_id: id.trim(), status, ...rights } })
      .catch((error) => {
        const unknown = error instanceof ApiError && [404, 422].includes(error.status);
        throw unknown ? new Error("No user has this id.") : error;
      });
  }

  return (
    <FormDialog title="Add by user id" submit="Add" onSubmit={submit} onClose={onClose}>
      <TextInput
        label="User id"
        description="For someone who has signed in before. They find it on their account page."
        value={id}
        onChange={setId}
        required
        data-autofocus
      />
      <RightsFields value={rights} onChange={setRights} />
      <Checkbox
        label="Add as suspended"
        description="This shuts out someone whom a group would let in."
        checked={suspended}
        onChange={setSuspended}
      />
    </FormDialog>
  );
}

export function ChangeMemberDialog({ id, onClose }: Closable & { id: string }) {
  return (
    <Fresh read="getMember" input={{ principal_id: id }} onClose={onClose}>
      {(member) => <ChangeForm member={member} onClose={onClose} />}
    </Fresh>
  );
}

function ChangeForm({ member, onClose }: Closable & { member: Output<"getMember"> }) {
  const { principal_id, etag, role, clearance } = member;
  const own = useMe().principal_id === principal_id;
  const [rights, setRights] = useState<Rights>({ role, clearance });
  const update = useWrite("updateMember", { refresh: MEMBER_READS, quiet: true });
  return (
    <FormDialog
      title={`Access of ${member.name}`}
      submit="Save"
      onSubmit={() => update.mutateAsync({ principal_id, etag, body: rights }).catch(labelled())}
      onClose={onClose}
    >
      <RightsFields value={rights} onChange={setRights} />
      <Warnings of={own ? [OWN_ACCESS] : []} />
    </FormDialog>
  );
}
