import { Anchor, Box, Button, Text } from "@mantine/core";
import { Download, ScrollText, ShieldCheck } from "lucide-react";
import { useState } from "react";
import { useClient, usePages } from "@/api/hooks";
import { usePrincipalName } from "@/session/names";
import { useAddress } from "@/ui/address";
import { DataTable, More } from "@/ui/DataTable";
import { moment } from "@/ui/format";
import { Page } from "@/ui/Page";
import { Empty, Loaded } from "@/ui/states";
import { StatusBadge } from "@/ui/values";
import { AuditFilters, filtersOf, isMistyped, NO_FILTERS } from "./audit/AuditFilters";
import {
  type AuditEvent,
  actionName,
  operationName,
  subjectOf,
  useResourceNames,
} from "./audit/describing";
import { EventDialog } from "./audit/EventDialog";
import { useVerification, Verification } from "./audit/Verification";

export default function AuditScreen() {
  const client = useClient();
  const [params, change] = useAddress();
  const filters = filtersOf(params);
  const enabled = !isMistyped(params);
  const events = usePages("listAuditEvents", { ...filters, limit: 50 }, { enabled });
  const names = useResourceNames();
  const verification = useVerification();
  const [opened, setOpened] = useState<AuditEvent | null>(null);
  const actions = (
    <>
      {enabled && (
        <Button
          component="a"
          href={client.url("exportAuditEvents", filters)}
          download="audit-events.jsonl"
          variant="default"
          leftSection={<Download size={16} />}
        >
          {Object.values(filters).some(Boolean) ? "Export these" : "Export"}
        </Button>
      )}
      <Button
        leftSection={<ShieldCheck size={16} />}
        loading={verification.isPending}
        onClick={() => verification.mutate(null)}
      >
        Verify the log
      </Button>
    </>
  );
  const clear = (
    <Button variant="default" onClick={() => change(NO_FILTERS)}>
      Clear the filters
    </Button>
  );
  const none = <Empty icon={ScrollText} title="No events match" action={clear} />;
  return (
    <Page
      title="Audit log"
      description="Who did what, and what was refused. It never holds the text of a document, a question or an answer."
      actions={actions}
    >
      <Verification of={verification} />
      <AuditFilters params={params} change={change} />
      {enabled ? (
        <Loaded query={events} empty={none}>
          {(rows) => <Events rows={rows} names={names} onOpen={setOpened} />}
        </Loaded>
      ) : (
        none
      )}
      <More of={events} />
      {opened && (
        <EventDialog event={opened} names={names} change={change} onClose={() => setOpened(null)} />
      )}
    </Page>
  );
}

interface EventsProps {
  rows: AuditEvent[];
  names: Map<string, string>;
  onOpen: (event: AuditEvent) => void;
}

function Events({ rows, names, onOpen }: EventsProps) {
  const nameOf = usePrincipalName();
  const wrapped = (text: string | undefined) => (
    <Text size="sm" lineClamp={2} style={{ overflowWrap: "anywhere" }}>
      <bdi>{text}</bdi>
    </Text>
  );
  return (
    <DataTable
      label="Events"
      rows={rows}
      rowKey={(event) => event.id}
      columns={[
        {
          title: "When",
          optional: true,
          cell: (event) => <Box style={{ whiteSpace: "nowrap" }}>{moment(event.created_at)}</Box>,
        },
        { title: "Who", optional: true, cell: (event) => wrapped(nameOf(event.principal_id)) },
        {
          title: "What",
          cell: (event) => (
            <>
              <Anchor component="button" size="sm" ta="start" onClick={() => onOpen(event)}>
                {operationName(event) ?? actionName(event.action)}
              </Anchor>
              <Text size="xs" c="dimmed" hiddenFrom="sm" style={{ overflowWrap: "anywhere" }}>
                <bdi>{nameOf(event.principal_id)}</bdi>, {moment(event.created_at)}
              </Text>
            </>
          ),
        },
        { title: "About", optional: true, cell: (event) => wrapped(subjectOf(event, names)) },
        {
          title: "Outcome",
          end: true,
          cell: (event) => (
            <Box miw="4.5rem">
              <StatusBadge of={event.outcome} />
            </Box>
          ),
        },
      ]}
    />
  );
}
