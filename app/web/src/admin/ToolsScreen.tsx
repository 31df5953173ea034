import { Page } from "@/ui/Page";

export default function ToolsScreen() {
  return <Page title="Tools" />;
}
