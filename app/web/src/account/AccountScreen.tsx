import { Page } from "@/ui/Page";

export default function AccountScreen() {
  return <Page title="Account" />;
}
