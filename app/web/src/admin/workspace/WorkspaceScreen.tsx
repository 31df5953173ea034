import { useWorkspace } from "@/session/context";
import { Page } from "@/ui/Page";
import { Deletion, Naming } from "./Identity";
import { SearchSettings } from "./SearchSettings";
import { Webhooks } from "./Webhooks";

export default function WorkspaceScreen() {
  const { can } = useWorkspace();
  return (
    <Page title="Workspace">
      {can("WORKSPACE_UPDATE") && <Naming />}
      <SearchSettings />
      {can("WEBHOOK_MANAGE") && <Webhooks />}
      {can("WORKSPACE_DELETE") && <Deletion />}
    </Page>
  );
}
