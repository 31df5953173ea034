/** What a preset can draw on: documents, tools and other presets. */

import { Checkbox, MultiSelect, NumberInput, Select, SimpleGrid, Text } from "@mantine/core";
import { useRead } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useProjectName, useProjects } from "@/session/names";
import { JsonBlock } from "@/ui/values";
import type { PresetForm } from "./values";

const STRATEGIES = [
  { value: "HYBRID", label: "Keywords and meaning" },
  { value: "KEYWORD", label: "Keywords only" },
  { value: "SEMANTIC", label: "Meaning only" },
];

interface SearchProps {
  form: PresetForm;
  filters?: Schema<"RetrievalFilters"> | null;
}

export function SearchFields({ form, filters }: SearchProps) {
  const { projects, answers } = form.values;
  const nameOf = useProjectName();
  const ids = new Set([...useProjects().map((project) => project.id), ...(projects ?? [])]);
  const others = Object.entries(filters ?? {}).filter(
    ([name, value]) => name !== "project_ids" && value != null,
  );
  return (
    <>
      <SimpleGrid cols={{ base: 1, xs: 2 }} spacing="xs">
        <NumberInput
          label="Passages"
          description="How many an answer is drawn from."
          min={1}
          max={100}
          allowDecimal={false}
          required
          {...form.getInputProps("limit")}
        />
        <Select
          label="Strategy"
          description="How they are found."
          placeholder="Default"
          clearable
          data={STRATEGIES}
          {...form.getInputProps("strategy")}
        />
      </SimpleGrid>
      <MultiSelect
        label="Projects"
        description="Search only these. Each asker still gets only what they may read."
        placeholder={projects ? (projects.length ? "" : "None: nothing is found") : "All documents"}
        nothingFoundMessage="No project matches"
        searchable
        data={Array.from(ids, (value) => ({ value, label: nameOf(value) }))}
        value={projects ?? []}
        onChange={(chosen) => form.setFieldValue("projects", chosen.length ? chosen : null)}
      />
      {others.length > 0 && (
        <div>
          <Text size="xs" c="dimmed" mb={4}>
            These filters were set through the API, and are kept.
          </Text>
          <JsonBlock value={Object.fromEntries(others)} maxHeight={160} />
        </div>
      )}
      {answers !== "EXTRACTS" && (
        <Checkbox
          label="Restate follow-up questions before searching"
          description="It helps with questions such as “And in 2024?”, and costs one more call."
          {...form.getInputProps("rewrite", { type: "checkbox" })}
        />
      )}
    </>
  );
}

export function ToolFields({ form }: { form: PresetForm }) {
  const { allTools, tools, delegates } = form.values;
  // `delegate` is offered by naming presets.
  const known =
    useRead("listTools", {}).data?.items.filter(({ name }) => name !== "delegate") ?? [];
  const presets = useRead("listPresets", {}).data?.items ?? [];
  const off = new Set(known.filter((tool) => !tool.enabled).map((tool) => tool.name));
  const names = new Set([...known.map((tool) => tool.name), ...tools]);
  return (
    <>
      <Checkbox
        label="Offer every tool that the asker may call"
        description="This takes effect once an admin has added or switched on a tool."
        {...form.getInputProps("allTools", { type: "checkbox" })}
      />
      {!allTools && (
        <MultiSelect
          label="Tools to offer"
          placeholder={tools.length ? "" : "None"}
          searchable
          data={Array.from(names, (value) => ({
            value,
            label: off.has(value) ? `${value} (off)` : value,
          }))}
          {...form.getInputProps("tools")}
        />
      )}
      <MultiSelect
        label="May delegate to"
        description="The model can hand tasks to these presets. They get no documents or tools beyond this one's."
        placeholder={delegates.length ? "" : "No one"}
        searchable
        maxValues={20}
        data={presets.map(({ id, name }) => ({ value: id, label: name }))}
        {...form.getInputProps("delegates")}
        value={delegates.filter((id) => presets.some((preset) => preset.id === id))}
      />
    </>
  );
}
