import { Chip, Group, Select, Stack, Text, TextInput, type TextInputProps } from "@mantine/core";
import { useDebouncedCallback } from "@mantine/hooks";
import { Search } from "lucide-react";
import { useEffect, useRef, useState } from "react";
import type { Schema } from "@/api/types";
import { useProjects } from "@/session/names";
import { count } from "@/ui/format";
import { SensitivitySelect } from "@/ui/pickers";
import { STATUSES, useFilters } from "./filters";

const TYPING_MS = 200;

export function FilterBar({ counts }: { counts?: Schema<"DocumentCounts"> }) {
  const { filters, change } = useFilters();
  const projects = useProjects().map(({ id, name }) => ({ value: id, label: name }));
  const tabs = [
    ["", "All", counts?.total],
    ["READY", STATUSES.READY, counts?.ready],
    ["INGESTING", STATUSES.INGESTING, counts?.ingesting],
    ["FAILED", STATUSES.FAILED, counts?.failed],
  ] as const;
  return (
    <Stack gap="xs" flex="none">
      <Group gap="xs">
        <Group gap="xs" flex="4 1 22rem" wrap="nowrap">
          <TypedFilter
            aria-label="Search by name"
            placeholder="Search by name"
            leftSection={<Search size={16} />}
            flex={3}
            applied={filters.q ?? ""}
            onApply={(q) => change({ q })}
          />
          <TypedFilter
            aria-label="Filter by pattern"
            placeholder="Pattern: *.pdf"
            title="Such as *.pdf, report-202?.* or hr/**/*.{md,txt}"
            autoCapitalize="none"
            spellCheck={false}
            flex={2}
            applied={filters.pattern ?? ""}
            onApply={(pattern) => change({ pattern })}
          />
        </Group>
        <Group gap="xs" flex={projects.length ? "1 1 20rem" : "1 1 10rem"} grow wrap="nowrap">
          {(projects.length > 0 || filters.project_id) && (
            <Select
              aria-label="Filter by project"
              placeholder="Any project"
              clearable
              data={projects}
              value={filters.project_id ?? null}
              onChange={(project_id) => change({ project_id })}
            />
          )}
          <SensitivitySelect
            label={null}
            aria-label="Filter by sensitivity"
            placeholder="Any sensitivity"
            clearable
            value={filters.sensitivity ?? null}
            onChange={(sensitivity) => change({ sensitivity })}
          />
        </Group>
      </Group>
      <Chip.Group value={filters.status ?? ""} onChange={(status) => change({ status })}>
        <Group gap={6} role="radiogroup" aria-label="Status">
          {tabs.map(([status, label, number]) => (
            <Chip key={status} name="status" value={status} size="xs" variant="light">
              {label}
              <Text span inherit fw={600} ms={6}>
                {number === undefined ? "" : count(number)}
              </Text>
            </Chip>
          ))}
        </Group>
      </Chip.Group>
    </Stack>
  );
}

interface TypedProps extends TextInputProps {
  applied: string;
  onApply: (typed: string) => void;
}

function TypedFilter({ applied, onApply, ...field }: TypedProps) {
  const [typed, setTyped] = useState(applied);
  const input = useRef<HTMLInputElement>(null);
  const report = useDebouncedCallback(onApply, TYPING_MS);
  // The address follows the typing, and must not overwrite what was typed since.
  useEffect(() => {
    if (document.activeElement !== input.current) setTyped(applied);
  }, [applied]);
  return (
    <TextInput
      ref={input}
      type="search"
      {...field}
      maxLength={200}
      value={typed}
      onChange={({ target }) => {
        setTyped(target.value);
        report(target.value);
      }}
    />
  );
}
