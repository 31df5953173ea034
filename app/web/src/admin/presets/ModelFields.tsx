import { MultiSelect, NumberInput, Select, SimpleGrid } from "@mantine/core";
import { useRead } from "@/api/hooks";
import { useWorkspace } from "@/session/context";
import { choices, words } from "@/ui/format";
import { keyOf, modelOf, type PresetForm } from "./values";

/** Admins also get the models that rules keep from them. Those in `kept` are always listed. */
function useModelChoices(kept: string[]) {
  const enabled = useWorkspace().can("PROVIDER_MANAGE");
  const usable = useRead("listModels", {}).data?.items ?? [];
  const providers = useRead("listProviders", {}, { enabled }).data?.items ?? [];
  const managed = providers.flatMap(({ id, name: provider_name, max_sensitivity, models }) =>
    models.map(({ name }) => ({ provider_id: id, provider_name, max_sensitivity, name })),
  );
  const labels = new Map<string, string>();
  for (const one of [...usable, ...managed]) {
    const ceiling = words(one.max_sensitivity).toLowerCase();
    labels.set(keyOf(one), `${one.name} (${one.provider_name}, up to ${ceiling})`);
  }
  for (const key of kept) {
    if (!labels.has(key)) labels.set(key, `${modelOf(key).name} (not available to you)`);
  }
  return Array.from(labels, ([value, label]) => ({ value, label }));
}

export function ModelFields({ form }: { form: PresetForm }) {
  const { model, fallbacks } = form.values;
  const data = useModelChoices(model ? [model, ...fallbacks] : fallbacks);
  const none = "No model is available. An admin can add a provider.";
  return (
    <>
      <Select
        label="Model"
        placeholder="The first that each asker may use"
        nothingFoundMessage={none}
        clearable
        data={data}
        {...form.getInputProps("model")}
      />
      <MultiSelect
        label="Fallbacks"
        description="Up to three, tried in this order when the model fails."
        nothingFoundMessage="There is no other model."
        maxValues={3}
        data={data.filter(({ value }) => value !== model || fallbacks.includes(value))}
        {...form.getInputProps("fallbacks")}
      />
      <SimpleGrid cols={{ base: 2, sm: 4 }} spacing="xs">
        <NumberInput
          label="Temperature"
          placeholder="Default"
          min={0}
          max={2}
          step={0.1}
          {...form.getInputProps("temperature")}
        />
        <NumberInput
          label="Top p"
          placeholder="Default"
          min={0}
          max={1}
          step={0.05}
          {...form.getInputProps("topP")}
        />
        <NumberInput
          label="Most tokens out"
          placeholder="Default"
          min={16}
          max={200_000}
          allowDecimal={false}
          {...form.getInputProps("length")}
        />
        <Select
          label="Reasoning"
          placeholder="Default"
          clearable
          data={choices(["LOW", "MEDIUM", "HIGH"])}
          {...form.getInputProps("effort")}
        />
      </SimpleGrid>
    </>
  );
}
