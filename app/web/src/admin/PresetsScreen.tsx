import { Page } from "@/ui/Page";

export default function PresetsScreen() {
  return <Page title="Presets" />;
}
