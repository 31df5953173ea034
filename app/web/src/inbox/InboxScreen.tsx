import { Page } from "@/ui/Page";

export default function InboxScreen() {
  return <Page title="Inbox" />;
}
