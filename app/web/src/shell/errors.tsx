import { Button } from "@mantine/core";
import { Unplug } from "lucide-react";
import { Link } from "react-router";
import { useTitle } from "@/ui/Page";
import { Empty, Missing } from "@/ui/states";

export function NotFound() {
  useTitle("Not available");
  const home = (
    <Button component={Link} to="/" variant="default">
      Go to the start
    </Button>
  );
  return <Missing action={home} />;
}

/** After an upgrade, an open page can also ask for a script that is no longer there. */
export function Crash() {
  const reload = <Button onClick={() => location.reload()}>Reload</Button>;
  return (
    <Empty icon={Unplug} title="This page could not be shown" action={reload}>
      Nothing that you saved is lost. Reloading usually helps.
    </Empty>
  );
}
