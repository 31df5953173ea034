import { Button, Group, Stack } from "@mantine/core";
import { usePrincipalName } from "@/session/names";
import type { Changes } from "@/ui/address";
import { Dialog } from "@/ui/dialogs";
import { Fold } from "@/ui/Fold";
import { words } from "@/ui/format";
import { Properties } from "@/ui/Properties";
import { JsonBlock, StatusBadge } from "@/ui/values";
import { NO_FILTERS } from "./AuditFilters";
import { type AuditEvent, actionName, operationName } from "./describing";

const exactly = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "long" });
const CODED = new Set(["reason", "role", "clearance", "sensitivity", "stage", "method"]);

interface Props {
  event: AuditEvent;
  names: Map<string, string>;
  change: (changes: Changes) => void;
  onClose: () => void;
}

export function EventDialog({ event, names, change, onClose }: Props) {
  const nameOf = usePrincipalName();
  const { operation: _, ...details } = event.details;
  const shown = (key: string, value: unknown): string => {
    if (Array.isArray(value)) return value.map((one) => shown(key, one)).join(", ") || "None";
    if (typeof value === "boolean") return value ? "Yes" : "No";
    if (typeof value !== "string") return value === null ? "None" : JSON.stringify(value);
    return names.get(value) ?? (CODED.has(key) ? words(value) : value);
  };
  const related = [
    { label: "Same person", filter: "person", id: event.principal_id },
    { label: "Same resource", filter: "resource", id: event.resource_id },
    { label: "Same request", filter: "request", id: event.request_id },
  ].filter(({ id }) => id);
  return (
    <Dialog title={operationName(event) ?? actionName(event.action)} size="lg" onClose={onClose}>
      <Stack gap="sm">
        <Properties
          of={{
            When: exactly.format(new Date(event.created_at)),
            Who: <bdi>{nameOf(event.principal_id)}</bdi>,
            Action: actionName(event.action),
            Outcome: <StatusBadge of={event.outcome} />,
            Resource: names.get(event.resource_id ?? ""),
            ...Object.fromEntries(
              Object.entries(details).map(([key, value]) => [
                words(key.replace(/_id(?=s?$)/, "")),
                shown(key, value),
              ]),
            ),
            "Resource id": event.resource_id,
            "Request id": event.request_id,
          }}
        />
        <Fold summary="Show the record as it is stored">
          <JsonBlock value={event} maxHeight={320} />
        </Fold>
        <Group gap="xs" role="group" aria-label="Show related events">
          {related.map(({ label, filter, id }) => (
            <Button
              key={filter}
              variant="default"
              size="xs"
              onClick={() => {
                change({ ...NO_FILTERS, [filter]: id });
                onClose();
              }}
            >
              {label}
            </Button>
          ))}
        </Group>
      </Stack>
    </Dialog>
  );
}
