import { Page } from "@/ui/Page";

export default function EvaluationsScreen() {
  return <Page title="Evaluations" />;
}
