import { Checkbox, MultiSelect, Select, Textarea } from "@mantine/core";
import { useForm } from "@mantine/form";
import { useDebouncedValue } from "@mantine/hooks";
import { keepPreviousData } from "@tanstack/react-query";
import { useState } from "react";
import { useRead, useWrite } from "@/api/hooks";
import type { Schema } from "@/api/types";
import { useMe } from "@/session/context";
import { FormDialog } from "@/ui/dialogs";
import { titleOf } from "@/ui/format";
import { useDatasets } from "./useDatasets";

/** The service gives this name to a dataset that a case starts. */
const STARTED = "From feedback";
const NEW = "new";

interface Choice {
  /** What a case calls the document. */
  value: string;
  label: string;
}

const distinct = (choices: Choice[]) => [
  ...new Map(choices.map((one) => [one.value, one])).values(),
];

export function MakeCase({
  feedback,
  onClose,
}: {
  feedback: Schema<"Feedback">;
  onClose: () => void;
}) {
  const me = useMe();
  const mine = useDatasets().all.filter(({ created_by }) => created_by === me.principal_id);
  const create = useWrite("createCaseFromFeedback", {
    refresh: ["listEvaluationDatasets", "getEvaluationDataset"],
    done: "The case was added.",
    quiet: true,
  });
  const cited = feedback.citations
    .filter(({ supported }) => supported !== false)
    .map(({ source }) => ({
      value: source.external_id || source.document_id,
      label: titleOf(source),
    }));
  const form = useForm({
    initialValues: {
      query: feedback.question,
      answers: "",
      documents: feedback.rating === "UP" ? distinct(cited) : [],
      unanswerable: false,
      dataset: null as string | null,
    },
  });
  const { query, answers, documents, unanswerable } = form.values;
  const dataset = form.values.dataset ?? mine.find(({ name }) => name === STARTED)?.id ?? NEW;
  const submit = async () => {
    const expected = {
      answers: answers.split("\n").flatMap((line) => line.trim() || []),
      relevant: Object.fromEntries(documents.map(({ value }) => [value, 1])),
    };
    if (!unanswerable && !expected.answers.length && !documents.length) {
      throw new Error("Say what should happen: give a right answer or a right document.");
    }
    const body = {
      dataset_id: dataset === NEW ? null : dataset,
      query,
      ...(unanswerable ? { answerable: false, relevant: {} } : expected),
    };
    await create.mutateAsync({ feedback_id: feedback.id, body });
  };
  return (
    <FormDialog
      title="Make a case"
      submit="Add the case"
      size="lg"
      onSubmit={submit}
      onClose={onClose}
    >
      <Textarea
        label="Question"
        description="If it followed up on another, reword it so that it stands alone."
        required
        rows={2}
        dir="auto"
        {...form.getInputProps("query")}
      />
      <Checkbox
        label="The documents have no answer, so Citewell should decline"
        {...form.getInputProps("unanswerable", { type: "checkbox" })}
      />
      {!unanswerable && (
        <>
          <Textarea
            label="Right answers"
            description="A few words on each line. An answer is right if it contains any line."
            rows={2}
            dir="auto"
            {...form.getInputProps("answers")}
          />
          <Documents
            chosen={documents}
            onChange={(next) => form.setFieldValue("documents", next)}
          />
        </>
      )}
      <Select
        label="Dataset"
        description="The case is private, so only you will be able to run this dataset."
        data={[
          ...mine.map(({ id, name }) => ({ value: id, label: name })),
          { value: NEW, label: "A new dataset" },
        ]}
        value={dataset}
        onChange={(id) => form.setFieldValue("dataset", id)}
      />
    </FormDialog>
  );
}

function Documents({ chosen, onChange }: { chosen: Choice[]; onChange: (next: Choice[]) => void }) {
  const [typed, setTyped] = useState("");
  const [q] = useDebouncedValue(typed.trim(), 250);
  const found = useRead("listDocuments", { q, limit: 20 }, { placeholderData: keepPreviousData });
  const offered = distinct([
    ...chosen,
    ...(found.data?.items ?? []).map((one) => ({
      value: one.external_id || one.id,
      label: titleOf(one),
    })),
  ]);
  return (
    <MultiSelect
      label="Right documents"
      description="Those that search should find."
      placeholder="Find by name"
      nothingFoundMessage="No document has that name"
      searchable
      hidePickedOptions
      filter={({ options }) => options}
      searchValue={typed}
      onSearchChange={setTyped}
      error={found.error?.message}
      data={offered}
      value={chosen.map(({ value }) => value)}
      onChange={(values) => onChange(offered.filter(({ value }) => values.includes(value)))}
    />
  );
}
