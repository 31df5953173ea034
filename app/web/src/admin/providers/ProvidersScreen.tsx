import { Page } from "@/ui/Page";
import { AddProvider, CEILINGS, Providers } from "./Providers";

export default function ProvidersScreen() {
  return (
    <Page title="Providers" description={CEILINGS} actions={<AddProvider home="WORKSPACE" />}>
      <Providers home="WORKSPACE" />
    </Page>
  );
}
