import { Page } from "@/ui/Page";

export default function InstanceScreen() {
  return <Page title="Instance" />;
}
