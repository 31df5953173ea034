/** A new chat. In an empty workspace it asks for files first. */

import { Anchor, Stack, Text, Title } from "@mantine/core";
import { useState } from "react";
import { Link } from "react-router";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { DropFiles } from "@/library/DropFiles";
import { useMe, useWorkspace } from "@/session/context";
import { Logo } from "@/shell/Logo";
import { plural } from "@/ui/format";
import { useTitle } from "@/ui/Page";
import { Warnings } from "@/ui/states";
import classes from "./chat.module.css";
import { Composer } from "./composer/Composer";

export function Start() {
  useTitle("New chat");
  const { can } = useWorkspace();
  const { warnings } = useMe();
  const { data: counts, isPending } = useRead(
    "countDocuments",
    {},
    { refetchInterval: ({ state }) => (state.data?.ingesting ? 2000 : false) },
  );
  // Once it is shown the drop zone stays, as it has the files' progress and failures.
  const [invited, setInvited] = useState(false);
  if (!invited && counts?.ready === 0 && can("DOCUMENT_WRITE")) setInvited(true);
  const empty = invited && !counts?.ready;
  return (
    <div className={classes.start}>
      <Stack className={classes.column} gap="lg">
        <Stack
          align="center"
          gap="xs"
          ta="center"
          opacity={isPending ? 0 : 1}
          aria-busy={isPending}
        >
          <Logo size={44} />
          <Title order={1} fz={28} lts="-0.02em" mt={6}>
            {empty ? "Start with your documents" : "What would you like to know?"}
          </Title>
          <Text c="dimmed" mih="1.55em">
            {counts && <Scope counts={counts} />}
          </Text>
        </Stack>
        <Warnings of={warnings} />
        {invited && <DropFiles />}
        <Composer />
      </Stack>
    </div>
  );
}

function Scope({ counts: { ready, ingesting } }: { counts: Schema<"DocumentCounts"> }) {
  const { can, to } = useWorkspace();
  if (!ready && !ingesting) {
    return can("DOCUMENT_WRITE")
      ? "Add a few files, then ask. Every answer shows the words that it rests on."
      : "There are no documents here that you can read yet. You can still attach a file.";
  }
  return (
    <>
      Answers quote the{" "}
      <Anchor component={Link} to={to("library")} underline="always">
        {plural(ready, "document")}
      </Anchor>{" "}
      that you can read.
      {ingesting > 0 && ` ${plural(ingesting, "more is", "more are")} being read.`}
    </>
  );
}
