import { TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useState } from "react";
import { useWrite } from "@/api/hooks";
import type { OperationId, Output, Schema } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, Fresh } from "@/ui/opening";
import { Choice } from "../shared/Choice";
import { labelled, NAME_INPUT } from "../shared/forms";

type Visibility = Schema<"Visibility">;

export const PROJECT_READS: OperationId[] = ["listProjects", "getProject"];

export const VISIBILITIES: Record<Visibility, string> = {
  WORKSPACE: "Whole workspace",
  MEMBERS: "Members only",
};

export const VISIBILITY_MEANINGS: Record<Visibility, string> = {
  WORKSPACE: "Everyone in the workspace may read its documents, up to their clearance.",
  MEMBERS: "Only its members and groups may read its documents. That holds for owners too.",
};

export function EditProjectDialog({ id, onClose }: Closable & { id: string }) {
  return (
    <Fresh read="getProject" input={{ project_id: id }} onClose={onClose}>
      {(project) => <ProjectDialog project={project} onClose={onClose} />}
    </Fresh>
  );
}

export function ProjectDialog({ project, onClose }: Closable & { project?: Output<"getProject"> }) {
  const { can } = useWorkspace();
  const [name, setName] = useInputState(project?.name ?? "");
  const [visibility, setVisibility] = useState(project?.visibility ?? "WORKSPACE");
  const create = useWrite("createProject", { refresh: PROJECT_READS, quiet: true });
  const update = useWrite("updateProject", { refresh: PROJECT_READS, quiet: true });
  const fixed = project && !can("PROJECT_MANAGE");

  function submit() {
    const body = { name, visibility };
    const saving = project
      ? update.mutateAsync({ project_id: project.id, etag: project.etag, body })
      : create.mutateAsync({ body });
    return saving.catch(labelled({ name: "Name" }));
  }

  return (
    <FormDialog
      title={project ? "Edit project" : "New project"}
      submit={project ? "Save" : "Create"}
      onSubmit={submit}
      onClose={onClose}
    >
      <TextInput {...NAME_INPUT} label="Name" value={name} onChange={setName} data-autofocus />
      {!fixed && (
        <Choice
          label="Open to"
          meanings={VISIBILITY_MEANINGS}
          nameOf={(one) => VISIBILITIES[one]}
          value={visibility}
          onChange={setVisibility}
        />
      )}
    </FormDialog>
  );
}
