import { Select, SimpleGrid } from "@mantine/core";
import type { Address } from "@/api/types";
import { useMembers, usePrincipalName } from "@/session/names";
import type { Changes } from "@/ui/address";
import { createdBetween } from "@/ui/days";
import { FilterInput } from "@/ui/FilterInput";
import { choices } from "@/ui/format";
import { ACTIONS } from "./describing";

const OUTCOMES = ["ALLOWED", "DENIED"] as const;
const ACTION_CHOICES = Object.entries(ACTIONS).map(([value, label]) => ({ value, label }));
const ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

export const NO_FILTERS: Changes = Object.fromEntries(
  ["action", "outcome", "person", "from", "until", "resource", "request"].map((one) => [one, null]),
);

export function filtersOf(params: URLSearchParams): Address<"exportAuditEvents"> {
  return {
    action: params.get("action") ?? undefined,
    outcome: OUTCOMES.find((outcome) => outcome === params.get("outcome")),
    principal_id: params.get("person") ?? undefined,
    resource_id: params.get("resource") ?? undefined,
    request_id: params.get("request") ?? undefined,
    ...createdBetween(params.get("from"), params.get("until")),
  };
}

export function isMistyped(params: URLSearchParams): boolean {
  const resource = params.get("resource");
  return resource !== null && !ID.test(resource);
}

interface Props {
  params: URLSearchParams;
  change: (changes: Changes) => void;
}

export function AuditFilters({ params, change }: Props) {
  const nameOf = usePrincipalName();
  const members = useMembers();
  // Someone who has left is no longer a member, but is still in the log.
  const people = new Set([...members.map(({ id }) => id), ...params.getAll("person")]);
  const select = (name: string) => ({
    clearable: true,
    value: params.get(name),
    onChange: (value: string | null) => change({ [name]: value }),
  });
  const input = (name: string) => ({
    value: params.get(name),
    onApply: (value: string) => change({ [name]: value }),
  });
  return (
    <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="sm" role="group" aria-label="Filters">
      <Select
        label="Action"
        placeholder="Any"
        searchable
        data={ACTION_CHOICES}
        {...select("action")}
      />
      <Select label="Outcome" placeholder="Any" data={choices(OUTCOMES)} {...select("outcome")} />
      <FilterInput type="date" label="From" {...input("from")} />
      <FilterInput type="date" label="Until" {...input("until")} />
      <Select
        label="Person or key"
        placeholder="Anyone"
        searchable
        limit={100}
        style={{ gridColumn: "span 2" }}
        data={[...people].map((id) => ({ value: id, label: nameOf(id) }))}
        {...select("person")}
      />
      <FilterInput
        label="Resource id"
        error={isMistyped(params) && "This is not a whole id."}
        {...input("resource")}
      />
      <FilterInput label="Request id" {...input("request")} />
    </SimpleGrid>
  );
}
