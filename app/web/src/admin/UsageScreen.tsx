import { Page } from "@/ui/Page";

export default function UsageScreen() {
  return <Page title="Usage" />;
}
