import { Page } from "@/ui/Page";

export default function ProjectsScreen() {
  return <Page title="Projects" />;
}
