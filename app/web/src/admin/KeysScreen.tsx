import { Page } from "@/ui/Page";

export default function KeysScreen() {
  return <Page title="Keys" />;
}
