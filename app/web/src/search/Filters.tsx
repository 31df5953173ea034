import { Button, Checkbox, Group, MultiSelect, Paper, Select } from "@mantine/core";
import { X } from "lucide-react";
import { useRead } from "@/api/hooks";
import { useProjectName, useProjects } from "@/session/names";
import type { Changes } from "@/ui/address";
import { dayLabel } from "@/ui/days";
import { FilterInput } from "@/ui/FilterInput";
import { type Search, STRATEGIES, STRATEGY_CHOICES } from "./query";
import classes from "./search.module.css";

interface Props {
  search: Search;
  change: (changes: Changes) => void;
}

export function Filters({ search, change }: Props) {
  const projects = useProjects().map(({ id, name }) => ({ value: id, label: name }));
  const sources = useRead("listDocumentSources", {}).data?.items ?? [];
  const field = (name: string) => (value: string | string[]) => change({ [name]: value });
  return (
    <Paper withBorder p="md" className={classes.filters} role="group" aria-label="Filters">
      <MultiSelect
        label="Projects"
        placeholder={search.projects.length ? "" : "Any project"}
        nothingFoundMessage="No projects"
        searchable
        data={projects}
        value={search.projects}
        onChange={field("project")}
      />
      <MultiSelect
        label="Sources"
        placeholder={search.sources.length ? "" : "Any source"}
        nothingFoundMessage="No sources"
        searchable
        limit={100}
        data={sources}
        value={search.sources}
        onChange={field("source")}
      />
      <FilterInput type="date" label="Added from" value={search.from} onApply={field("from")} />
      <FilterInput type="date" label="Added until" value={search.until} onApply={field("until")} />
      <FilterInput
        label="Metadata key"
        placeholder="department"
        value={search.key}
        onApply={field("key")}
      />
      <FilterInput
        label="Metadata value"
        placeholder="Finance"
        description="Exactly as stored. Put a number in quotes if it is stored as text."
        inputWrapperOrder={["label", "input", "description"]}
        value={search.value}
        onApply={field("value")}
      />
      <Select
        label="Match by"
        data={STRATEGY_CHOICES}
        value={search.strategy}
        onChange={(strategy) => change({ strategy: strategy === "HYBRID" ? null : strategy })}
      />
      <FilterInput
        type="date"
        label="As of"
        description="Searches the versions that were current at the end of that day."
        inputWrapperOrder={["label", "input", "description"]}
        value={search.asOf}
        onApply={(as_of) => change({ as_of, versions: null })}
      />
      <Checkbox
        label="Include earlier versions"
        checked={search.history}
        onChange={({ target }) => change({ versions: target.checked ? "all" : null, as_of: null })}
      />
    </Paper>
  );
}

/** Each filter in force, in words, with the change that removes it. */
export function useApplied(search: Search): { label: string; undo: Changes }[] {
  const projectName = useProjectName();
  const { projects, sources, from, until, key, value, strategy, asOf } = search;
  const applied: ([string, Changes] | false | null | "")[] = [
    projects.length > 0 && [`Project: ${projects.map(projectName).join(", ")}`, { project: null }],
    sources.length > 0 && [`Source: ${sources.join(", ")}`, { source: null }],
    from && [`Added from ${dayLabel(from)}`, { from: null }],
    until && [`Added until ${dayLabel(until)}`, { until: null }],
    key && value && [`${key} = ${value}`, { key: null, value: null }],
    strategy !== "HYBRID" && [STRATEGIES[strategy], { strategy: null }],
    search.history && ["With earlier versions", { versions: null }],
    asOf && [`As of ${dayLabel(asOf)}`, { as_of: null }],
  ];
  return applied.flatMap((one) => (one ? [{ label: one[0], undo: one[1] }] : []));
}

export function AppliedFilters({ search, change }: Props) {
  const applied = useApplied(search);
  if (!applied.length) return null;
  return (
    <Group gap={6}>
      {applied.map(({ label, undo }) => (
        <Button
          key={label}
          variant="light"
          size="compact-sm"
          maw="100%"
          rightSection={<X size={14} />}
          aria-label={`Remove the filter ${label}`}
          onClick={() => change(undo)}
        >
          <span className={classes.oneLine}>{label}</span>
        </Button>
      ))}
    </Group>
  );
}
