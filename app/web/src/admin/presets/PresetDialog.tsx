import { Checkbox, Textarea, TextInput } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useWrite } from "@/api/hooks";
import type { OperationId, Schema } from "@/api/types";
import { FormDialog } from "@/ui/dialogs";
import type { Closable } from "@/ui/opening";
import { Choice } from "../shared/Choice";
import { changes, labelled, NAME_INPUT } from "../shared/forms";
import { Part } from "../shared/parts";
import { ModelFields } from "./ModelFields";
import { PromptField } from "./PromptField";
import { SearchFields, ToolFields } from "./ReachFields";
import { ANSWERS, bodyOf, valuesOf } from "./values";

export const PRESET_READS: OperationId[] = ["listPresets", "getPreset"];

const MEANINGS = {
  CITED: "A model writes the answer from documents alone, and says so when they have none.",
  GENERAL: "Where no document helps, the model answers from what it knows.",
  EXTRACTS: "The best sentences are quoted as they stand. No model is called.",
};

const LABELS = {
  name: "Name",
  system_prompt: "Instructions",
  model: "Model",
  fallbacks: "Fallbacks",
  "retrieval.limit": "Passages",
};

interface Props extends Closable {
  from?: Schema<"Preset">;
  /** With it, `from` is changed. Without it, `from` is copied. */
  etag?: string;
}

export function PresetDialog({ from, etag, onClose }: Props) {
  const form = useForm({ initialValues: valuesOf(from) });
  const create = useWrite("createPreset", { refresh: PRESET_READS, quiet: true });
  const update = useWrite("updatePreset", { refresh: PRESET_READS, quiet: true });
  const usesModel = form.values.answers !== "EXTRACTS";

  function save() {
    const body = bodyOf(form.values, from);
    if (!from || !etag) return create.mutateAsync({ body });
    const changed = changes(bodyOf(valuesOf(from), from), body);
    return update.mutateAsync({ preset_id: from.id, etag, body: changed });
  }

  return (
    <FormDialog
      title={etag ? `Edit ${from?.name}` : "New preset"}
      submit={etag ? "Save" : "Create"}
      size="44rem"
      onSubmit={() => save().catch(labelled(LABELS))}
      onClose={onClose}
    >
      <TextInput {...NAME_INPUT} label="Name" data-autofocus {...form.getInputProps("name")} />
      <Textarea
        label="Description"
        description="People see it when they pick a preset."
        dir="auto"
        autosize
        maxLength={2000}
        {...form.getInputProps("description")}
      />
      <Choice<keyof typeof ANSWERS>
        label="Answers"
        meanings={MEANINGS}
        nameOf={(one) => ANSWERS[one]}
        {...form.getInputProps("answers")}
      />
      {usesModel && (
        <>
          <PromptField
            value={form.values.prompt}
            onChange={(prompt) => form.setFieldValue("prompt", prompt)}
          />
          <Part>Writing</Part>
          <ModelFields form={form} />
        </>
      )}
      <Part>Search</Part>
      <SearchFields form={form} filters={from?.retrieval.filters} />
      {usesModel && (
        <>
          <Part>Tools</Part>
          <ToolFields form={form} />
        </>
      )}
      <Part>Options</Part>
      {usesModel && (
        <Checkbox
          label="Suggest memories"
          description="The model reads each question for things to remember. They wait for approval."
          {...form.getInputProps("memories", { type: "checkbox" })}
        />
      )}
      <Checkbox
        label="Lock"
        description="Its model and search cannot be overridden for an answer. People can still start a chat with another preset."
        {...form.getInputProps("locked", { type: "checkbox" })}
      />
    </FormDialog>
  );
}
