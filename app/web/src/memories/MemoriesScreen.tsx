import { Page } from "@/ui/Page";

export default function MemoriesScreen() {
  return <Page title="Memories" />;
}
