import { MultiSelect, Switch, TagsInput, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useState } from "react";
import { useAll, useWrite } from "@/api/hooks";
import type { Output, Schema } from "@/api/types";
import { useGuardedSave } from "@/api/useGuardedSave";
import { useMe } from "@/session/context";
import { useMembers, usePrincipalName, useProjectName } from "@/session/names";
import { FormDialog } from "@/ui/dialogs";
import { ProjectSelect, SensitivitySelect, useProjectChoices } from "@/ui/pickers";
import { Warnings } from "@/ui/states";
import { LIBRARY_READS } from "../uploads/queue";

const SHUT_OUT = { code: "SHUT_OUT", message: "You are not a reader, so you will lose access." };

export function EditDialog({
  document,
  onClose,
}: {
  document: Output<"getDocument">;
  onClose: () => void;
}) {
  const me = useMe();
  const members = useMembers();
  const nameOf = usePrincipalName();
  const projectName = useProjectName();
  const projects = useProjectChoices();
  const grants = useAll("listGroupGrants", {}).data ?? [];
  const update = useWrite("updateDocument", { quiet: true, done: "Saved", refresh: LIBRARY_READS });
  // The panel goes on reading the document. This is the state that the form began from.
  const [began] = useState(document);
  const guarded = useGuardedSave(
    began.etag,
    document.etag,
    "Someone changed this document meanwhile. Save again to apply your changes.",
  );
  const form = useForm({
    initialValues: {
      title: began.title ?? "",
      path: began.path ?? "",
      project_id: began.project_id,
      sensitivity: began.sensitivity,
      limited: !!began.readers,
      principal_ids: began.readers ? (began.readers.principal_ids ?? []) : [me.principal_id],
      groups: began.readers?.groups ?? [],
    },
  });
  const { title, path, project_id, sensitivity, limited, principal_ids, groups } = form.values;

  async function save() {
    if (limited && !principal_ids.length && !groups.length) {
      throw new Error("Name at least one person or group.");
    }
    const regranted = ["limited", "principal_ids", "groups"].some((name) => form.isDirty(name));
    const body: Schema<"DocumentFields"> = {
      ...(form.isDirty("title") && { title: title.trim() || null }),
      ...(form.isDirty("path") && { path: path.trim() || null }),
      ...(form.isDirty("project_id") && { project_id }),
      ...(form.isDirty("sensitivity") && { sensitivity }),
      ...(regranted && { readers: limited ? { principal_ids, groups } : null }),
    };
    await guarded((etag) => update.mutateAsync({ document_id: began.id, etag, body }));
  }

  const people = new Map(principal_ids.map((id) => [id, nameOf(id)]));
  for (const { principal_id, name, email } of members) {
    people.set(principal_id, email ? `${name} (${email})` : name);
  }
  if (began.project_id && !projects.some(({ value }) => value === began.project_id)) {
    projects.push({ value: began.project_id, label: projectName(began.project_id) });
  }
  const reads =
    principal_ids.includes(me.principal_id) || groups.some((one) => me.groups.includes(one));

  return (
    <FormDialog title="Edit the document" submit="Save" onSubmit={save} onClose={onClose}>
      <TextInput
        data-autofocus
        label="Title"
        dir="auto"
        maxLength={2000}
        placeholder={began.filename ?? ""}
        {...form.getInputProps("title")}
      />
      <TextInput
        label="Path"
        description="Change it to move or rename the document."
        maxLength={1024}
        placeholder={`folder/${began.filename ?? "name.txt"}`}
        {...form.getInputProps("path")}
      />
      <SensitivitySelect
        description="Only people cleared for this level can find and read it."
        {...form.getInputProps("sensitivity")}
      />
      {projects.length > 0 && (
        <ProjectSelect data={projects} {...form.getInputProps("project_id")} />
      )}
      <Switch label="Only named readers" {...form.getInputProps("limited", { type: "checkbox" })} />
      {limited && (
        <>
          <MultiSelect
            label="People"
            searchable
            limit={50}
            nothingFoundMessage="Nobody by that name"
            data={Array.from(people, ([value, label]) => ({ value, label }))}
            {...form.getInputProps("principal_ids")}
          />
          <TagsInput
            label="Groups"
            description="As your identity provider names them. Press Enter after each."
            splitChars={[]}
            data={[...new Set([...grants.map(({ group }) => group), ...me.groups])]}
            {...form.getInputProps("groups")}
          />
          {!reads && <Warnings of={[SHUT_OUT]} />}
        </>
      )}
    </FormDialog>
  );
}
