/** Renaming and deleting the workspace. */

import { Button, Group, Paper, Text, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useClient, useWrite } from "@/api/hooks";
import type { Output } from "@/api/types";
import { useWorkspace } from "@/session/context";
import { CopyIcon } from "@/ui/controls";
import { FormDialog } from "@/ui/dialogs";
import { type Closable, Fresh, useDialog } from "@/ui/opening";
import { Section } from "@/ui/Page";
import { labelled, NAME_INPUT } from "../shared/forms";
import { Named } from "../shared/parts";

export function Naming() {
  const { workspace_id, workspace_name } = useWorkspace();
  const { dialog, open, close } = useDialog();
  const rename = (
    <Fresh read="getWorkspace" input={{}} onClose={close}>
      {(workspace) => <RenameDialog workspace={workspace} onClose={close} />}
    </Fresh>
  );
  return (
    <Paper withBorder p="md">
      <Group justify="space-between" wrap="nowrap">
        <Named name={workspace_name} detail={`Id for the API: ${workspace_id}`} />
        <Group gap="xs" flex="none">
          <CopyIcon value={workspace_id} label="Copy the id" />
          <Button variant="default" onClick={() => open(rename)}>
            Rename
          </Button>
        </Group>
      </Group>
      {dialog}
    </Paper>
  );
}

function RenameDialog({ workspace, onClose }: Closable & { workspace: Output<"getWorkspace"> }) {
  const [name, setName] = useInputState(workspace.name);
  const update = useWrite("updateWorkspace", { refresh: ["getMe"], quiet: true });
  const input = { etag: workspace.etag, body: { name } };
  return (
    <FormDialog
      title="Rename the workspace"
      submit="Save"
      onSubmit={() => update.mutateAsync(input).catch(labelled({ name: "Name" }))}
      onClose={onClose}
    >
      <TextInput {...NAME_INPUT} label="Name" value={name} onChange={setName} data-autofocus />
    </FormDialog>
  );
}

export function Deletion() {
  const { dialog, open, close } = useDialog();
  return (
    <Section
      title="Delete this workspace"
      description="Everyone loses access at once, and all that it holds is erased."
      actions={
        <Button color="red" variant="light" onClick={() => open(<DeleteDialog onClose={close} />)}>
          Delete workspace
        </Button>
      }
    >
      {dialog}
    </Section>
  );
}

// A page shows a run of spaces as one, so that is what people type.
const asShown = (name: string) => name.normalize().trim().replace(/\s+/g, " ");

function DeleteDialog({ onClose }: Closable) {
  const { workspace_name } = useWorkspace();
  const client = useClient();
  const [typed, setTyped] = useInputState("");

  async function submit() {
    if (asShown(typed) !== asShown(workspace_name)) throw new Error("That is not its name.");
    await client.call("deleteWorkspace", {});
    // A new page forgets the membership, which would lead back here, and all that was read.
    location.replace(document.baseURI);
  }

  return (
    <FormDialog
      danger
      title="Delete this workspace?"
      submit="Delete for good"
      onSubmit={submit}
      onClose={onClose}
    >
      <Text size="sm" style={{ overflowWrap: "anywhere" }}>
        The documents, conversations, memories and keys of{" "}
        <b>
          <bdi>{workspace_name}</bdi>
        </b>{" "}
        will be erased. Only its audit log is kept. This cannot be undone.
      </Text>
      <TextInput
        label="Type its name to confirm"
        autoComplete="off"
        dir="auto"
        value={typed}
        onChange={setTyped}
        required
        data-autofocus
      />
    </FormDialog>
  );
}
