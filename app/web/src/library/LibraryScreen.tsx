import { Page } from "@/ui/Page";

export default function LibraryScreen() {
  return <Page title="Library" />;
}
