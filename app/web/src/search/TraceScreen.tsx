import { Page } from "@/ui/Page";

export default function TraceScreen() {
  return <Page title="Trace" />;
}
