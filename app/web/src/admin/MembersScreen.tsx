import { Page } from "@/ui/Page";

export default function MembersScreen() {
  return <Page title="Members" />;
}
