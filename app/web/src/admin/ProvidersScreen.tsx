import { Page } from "@/ui/Page";

export default function ProvidersScreen() {
  return <Page title="Providers" />;
}
