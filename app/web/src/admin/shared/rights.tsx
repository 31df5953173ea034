/** Roles, clearances and ceilings: what they mean, and which of them the caller may give. */

import { MultiSelect, type MultiSelectProps } from "@mantine/core";
import type { Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { choices } from "@/ui/format";
import { useClasses } from "@/ui/pickers";
import { SENSITIVITIES } from "@/ui/values";
import { Choice } from "./Choice";

type Role = Schema<"Role">;
type Sensitivity = Schema<"Sensitivity">;

export interface Rights {
  role: Role;
  clearance: Sensitivity;
}

export const ROLE_MEANINGS: Record<Role, string> = {
  OWNER: "Can do everything, and delete the workspace.",
  ADMIN: "Curates, and manages people, keys, providers and tools.",
  CURATOR: "Looks after everyone's documents, projects, presets and evaluations.",
  MEMBER: "Asks, searches and adds documents.",
  VIEWER: "Asks, searches and reads, but adds nothing.",
  AUDITOR: "Sees the audit log, usage and evaluations, but no documents.",
};

export const ROLES = Object.keys(ROLE_MEANINGS) as Role[];

const CLASSES: Record<Sensitivity, string> = {
  PUBLIC: "only public",
  INTERNAL: "public and internal",
  CONFIDENTIAL: "public, internal and confidential",
  RESTRICTED: "public, internal, confidential and restricted",
};

function classMeanings(sentence: (classes: string) => string) {
  const entries = SENSITIVITIES.map((one) => [one, sentence(CLASSES[one])]);
  return Object.fromEntries(entries) as Record<Sensitivity, string>;
}

const CLEARANCE_MEANINGS = classMeanings((classes) => `May read ${classes} documents.`);
export const CEILING_MEANINGS = classMeanings((classes) => `May be sent ${classes} content.`);

/** For owners and admins, who alone give rights. No one gives or takes more than they have. */
export function useGrants() {
  const { role } = useWorkspace();
  const { classes, usual } = useClasses();
  const roles = ROLES.filter((one) => one !== "OWNER" || role === "OWNER");
  const usualRights: Rights = { role: "MEMBER", clearance: usual };
  const covers = (held: Rights) => roles.includes(held.role) && classes.includes(held.clearance);
  return { roles, classes, usualRights, covers };
}

interface FieldsProps {
  value: Rights;
  onChange: (rights: Rights) => void;
  without?: Role;
}

export function RightsFields({ value, onChange, without }: FieldsProps) {
  const { roles, classes } = useGrants();
  return (
    <>
      <Choice
        label="Role"
        meanings={ROLE_MEANINGS}
        offered={roles.filter((role) => role !== without)}
        value={value.role}
        onChange={(role) => onChange({ ...value, role })}
      />
      <Choice
        label="Clearance"
        meanings={CLEARANCE_MEANINGS}
        offered={classes}
        value={value.clearance}
        onChange={(clearance) => onChange({ ...value, clearance })}
      />
    </>
  );
}

export function RolesSelect(props: MultiSelectProps<Role>) {
  const data = choices(ROLES.filter((role) => role !== "AUDITOR" || props.value?.includes(role)));
  return (
    <MultiSelect
      label="Roles"
      placeholder={props.value?.length ? "" : "None"}
      data={data}
      {...props}
    />
  );
}
