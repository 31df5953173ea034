import { Badge, Button } from "@mantine/core";
import { useState } from "react";
import { type Pages, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { DataTable, More } from "@/ui/DataTable";
import { Confirm } from "@/ui/dialogs";
import { moment } from "@/ui/format";
import { Section } from "@/ui/Page";
import { Loaded } from "@/ui/states";
import { Time } from "@/ui/values";

const METHODS = { PASSWORD: "Password", LINK: "Link", OIDC: "Single sign-on" };

export function Sessions({ of: sessions }: { of: Pages<"listSessions"> }) {
  const [chosen, setChosen] = useState<Schema<"Session"> | null>(null);
  const revoke = useWrite("revokeSession", {
    quiet: true,
    done: "The session has ended",
    refresh: ["listSessions"],
  });
  return (
    <Section
      title="Sessions"
      description="Where you are signed in. End any that you do not recognise."
    >
      <Loaded query={sessions}>
        {(rows) => (
          <DataTable
            label="Sessions"
            rows={rows}
            rowKey={({ id }) => id}
            columns={[
              { title: "Signed in", cell: ({ created_at }) => <Time of={created_at} /> },
              { title: "By", cell: ({ method }) => METHODS[method] },
              { title: "Ends", optional: true, cell: ({ expires_at }) => <Time of={expires_at} /> },
              {
                title: "Actions",
                untitled: true,
                end: true,
                cell: (session) =>
                  session.current ? (
                    <Badge color="green">This one</Badge>
                  ) : (
                    <Button size="compact-xs" variant="default" onClick={() => setChosen(session)}>
                      End
                    </Button>
                  ),
              },
            ]}
          />
        )}
      </Loaded>
      <More of={sessions} />
      {chosen && (
        <Confirm
          title="End this session?"
          submit="End the session"
          onSubmit={() => revoke.mutateAsync({ session_id: chosen.id })}
          onClose={() => setChosen(null)}
        >
          The browser that signed in on {moment(chosen.created_at)} will have to sign in again.
        </Confirm>
      )}
    </Section>
  );
}
