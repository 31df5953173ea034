import { Autocomplete, Select } from "@mantine/core";
import { useAll, useWrite } from "@/api/hooks";
import { useMembers, usePrincipalName } from "@/session/names";
import { NAME_INPUT } from "../shared/forms";
import { useGrants } from "../shared/rights";
import { Roster } from "./Roster";

interface Props {
  project_id: string;
}

export function ProjectMembers({ project_id }: Props) {
  const { roles } = useGrants();
  const nameOf = usePrincipalName();
  const everyone = useMembers();
  const members = useAll("listProjectMembers", { project_id });
  const add = useWrite("addProjectMember", { refresh: ["listProjectMembers"], quiet: true });
  const remove = useWrite("removeProjectMember", { refresh: ["listProjectMembers"], quiet: true });

  const known = new Map(everyone.map((member) => [member.id, member]));
  const entries = members.data?.map(({ principal_id: id, role }) => ({
    id,
    subject: id,
    name: nameOf(id),
    detail: known.get(id)?.email,
    role,
    locked: !roles.includes(known.get(id)?.role ?? role),
  }));
  const inside = new Set(entries?.map((entry) => entry.id));
  const candidates = everyone
    .filter(({ id, role }) => !inside.has(id) && role !== "AUDITOR" && roles.includes(role))
    .map(({ id, name, email, kind }) => {
      const detail = kind === "SERVICE" ? "API key" : email;
      return { value: id, label: detail ? `${name} (${detail})` : name };
    });
  return (
    <Roster
      title="Members"
      noun="member"
      description="A role here can narrow what someone may do in this project. It never widens their role in the workspace."
      entries={{ ...members, data: entries }}
      onSet={(principal_id, role) => add.mutateAsync({ project_id, body: { principal_id, role } })}
      onRemove={(principal_id) => remove.mutateAsync({ project_id, principal_id })}
      picker={(value, onChange) => (
        <Select
          label="Member"
          placeholder="Find by name or email address"
          nothingFoundMessage="No one else in the workspace matches"
          searchable
          limit={50}
          required
          data={candidates}
          value={value || null}
          onChange={(chosen) => onChange(chosen ?? "")}
        />
      )}
    />
  );
}

export function ProjectGroups({ project_id }: Props) {
  const { roles } = useGrants();
  const granted = useAll("listGroupGrants", {}).data ?? [];
  const groups = useAll("listProjectGroups", { project_id });
  const add = useWrite("addProjectGroup", { refresh: ["listProjectGroups"], quiet: true });
  const remove = useWrite("removeProjectGroup", { refresh: ["listProjectGroups"], quiet: true });
  const entries = groups.data?.map(({ id, group, role }) => ({
    id,
    subject: group,
    name: group,
    role,
    locked: !roles.includes(role),
  }));
  return (
    <Roster
      title="Groups"
      noun="group"
      description="Groups of your identity provider. Their people still need access to the workspace."
      entries={{ ...groups, data: entries }}
      onSet={(group, role) => add.mutateAsync({ project_id, body: { group, role } })}
      onRemove={(project_group_id) => remove.mutateAsync({ project_id, project_group_id })}
      picker={(value, onChange) => (
        <Autocomplete
          {...NAME_INPUT}
          label="Group"
          description="Exactly as your identity provider names it."
          data={granted.map((grant) => grant.group)}
          value={value}
          onChange={onChange}
        />
      )}
    />
  );
}
