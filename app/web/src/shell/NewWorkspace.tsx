import { TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { useNavigate } from "react-router";
import { refresh, useClient } from "@/api/hooks";
import { FormDialog } from "@/ui/dialogs";

export function NewWorkspace({ onClose }: { onClose: () => void }) {
  const client = useClient();
  const navigate = useNavigate();
  const [name, setName] = useInputState("");

  async function create() {
    const { id } = await client.call("createWorkspace", { body: { name } });
    await refresh("getMe");
    await navigate(`/w/${id}`);
  }

  return (
    <FormDialog title="New workspace" submit="Create" onSubmit={create} onClose={onClose}>
      <TextInput
        label="Name"
        description="A workspace shares no documents, members or settings with the others."
        value={name}
        onChange={setName}
        required
        data-autofocus
      />
    </FormDialog>
  );
}
