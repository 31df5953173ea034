import { Anchor, Button } from "@mantine/core";
import { ArrowLeft } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "react-router";
import { useWorkspace } from "@/session/context";
import { nameOf, type Run } from "./metrics";

export function useLinks() {
  const runs = useWorkspace().to("admin/evaluations");
  return {
    runs,
    tab: (name: string) => `${runs}/${name}`,
    run: (id: string) => `${runs}/runs/${id}`,
    comparison: (id: string, baselineId: string) => `${runs}/runs/${id}/against/${baselineId}`,
  };
}

export function TextLink({ to, children }: { to: string; children: ReactNode }) {
  return (
    <Anchor component={Link} to={to} inherit style={{ overflowWrap: "anywhere" }}>
      <bdi>{children}</bdi>
    </Anchor>
  );
}

export function RunLink({ run }: { run: Run }) {
  return <TextLink to={useLinks().run(run.id)}>{nameOf(run)}</TextLink>;
}

export function AllRuns() {
  return (
    <Button
      component={Link}
      to={useLinks().runs}
      variant="subtle"
      leftSection={<ArrowLeft size={16} />}
    >
      All runs
    </Button>
  );
}
