import {
  MultiSelect,
  NumberInput,
  Radio,
  Select,
  SimpleGrid,
  Stack,
  TextInput,
} from "@mantine/core";
import { useForm } from "@mantine/form";
import { useNavigate } from "react-router";
import { useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { STRATEGY_CHOICES } from "@/search/query";
import { FormDialog } from "@/ui/dialogs";
import { plural } from "@/ui/format";
import { useProjectChoices } from "@/ui/pickers";
import { useLinks } from "./links";
import { KINDS } from "./metrics";
import { useDatasets } from "./useDatasets";

export function StartRun({ datasetId, onClose }: { datasetId?: string; onClose: () => void }) {
  const datasets = useDatasets().all;
  const projects = useProjectChoices();
  const navigate = useNavigate();
  const links = useLinks();
  const create = useWrite("createEvaluationRun", { refresh: ["listEvaluationRuns"], quiet: true });
  const form = useForm({
    initialValues: {
      dataset_id: datasetId ?? datasets[0]?.id,
      name: "",
      kind: "RETRIEVAL" as Schema<"EvaluationKind">,
      strategy: "HYBRID" as Schema<"Strategy">,
      k: 10 as number | string,
      project_ids: [] as string[],
    },
  });
  const start = async () => {
    const { name, k, project_ids, ...rest } = form.values;
    const filters = project_ids.length ? { project_ids } : null;
    const body = { ...rest, name: name.trim() || null, k: Number(k) || 10, filters };
    await navigate(links.run((await create.mutateAsync({ body })).id));
  };
  return (
    <FormDialog title="Start a run" submit="Start" onSubmit={start} onClose={onClose}>
      <Select
        label="Dataset"
        description="Its questions are asked with your own access to documents."
        data={datasets.map(({ id, name, case_count }) => ({
          value: id,
          label: `${name} (${plural(case_count, "case")})`,
        }))}
        {...form.getInputProps("dataset_id")}
      />
      <TextInput
        label="Name"
        placeholder="What is different this time"
        maxLength={200}
        data-autofocus
        {...form.getInputProps("name")}
      />
      <Radio.Group label="Measure" {...form.getInputProps("kind")}>
        <Stack gap="xs" mt={6}>
          <Radio
            value="RETRIEVAL"
            label={KINDS.RETRIEVAL}
            description="Are the right documents found?"
          />
          <Radio
            value="ANSWER"
            label={KINDS.ANSWER}
            description="Also answers with the default preset. A chat model is called up to twice for each case."
          />
        </Stack>
      </Radio.Group>
      <SimpleGrid cols={{ base: 1, xs: 2 }}>
        <Select label="Match by" data={STRATEGY_CHOICES} {...form.getInputProps("strategy")} />
        <NumberInput
          label="Also score the first"
          rightSection="documents"
          rightSectionWidth={96}
          rightSectionProps={{ style: { fontSize: "var(--mantine-font-size-sm)" } }}
          min={1}
          max={100}
          allowDecimal={false}
          allowNegative={false}
          {...form.getInputProps("k")}
        />
      </SimpleGrid>
      {projects.length > 0 && (
        <MultiSelect
          label="Only these projects"
          placeholder={form.values.project_ids.length ? "" : "The whole library"}
          data={projects}
          {...form.getInputProps("project_ids")}
        />
      )}
    </FormDialog>
  );
}
