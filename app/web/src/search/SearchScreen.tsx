import { Page } from "@/ui/Page";

export default function SearchScreen() {
  return <Page title="Search" />;
}
