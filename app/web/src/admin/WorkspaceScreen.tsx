import { Page } from "@/ui/Page";

export default function WorkspaceScreen() {
  return <Page title="Workspace" />;
}
