import { Code, FileInput, Text, Textarea, TextInput } from "@mantine/core";
import { FileUp } from "lucide-react";
import { useState } from "react";
import { useWrite } from "@/api/hooks";
import { FormDialog } from "@/ui/dialogs";
import { textOf } from "@/ui/files";
import { readCases } from "./cases";

const EXAMPLE =
  '{"id": "leave", "query": "How much leave do I get?", "relevant": {"handbook": 1}, "answers": ["25 days"]}';

interface Props {
  onClose: () => void;
  /** After success, instead of `onClose`. */
  onMade?: (id: string) => void;
}

export function NewDataset({ onClose, onMade = onClose }: Props) {
  const create = useWrite("createEvaluationDataset", {
    refresh: ["listEvaluationDatasets"],
    done: "The dataset was created.",
    quiet: true,
  });
  const [name, setName] = useState("");
  const [file, setFile] = useState<File | null>(null);
  const [pasted, setPasted] = useState("");
  const submit = async () => {
    const { cases, located } = readCases(file ? await textOf(file) : pasted);
    try {
      onMade((await create.mutateAsync({ body: { name: name.trim(), cases } })).id);
    } catch (error) {
      throw located(error);
    }
  };
  return (
    <FormDialog
      title="New dataset"
      submit="Create"
      size="lg"
      onSubmit={submit}
      onClose={onClose}
      onDone={() => {}}
    >
      <TextInput
        label="Name"
        required
        pattern=".*\S.*"
        maxLength={200}
        data-autofocus
        value={name}
        onChange={({ target }) => setName(target.value)}
      />
      <FileInput
        label="File of cases"
        placeholder="JSON or JSON Lines"
        accept=".json,.jsonl,.ndjson,.txt"
        leftSection={<FileUp size={16} />}
        clearable
        clearButtonProps={{ "aria-label": "Remove the file" }}
        value={file}
        onChange={(chosen) => {
          setFile(chosen);
          if (chosen && !name) setName(chosen.name.replace(/\.\w+$/, "").slice(0, 200));
        }}
      />
      {!file && (
        <Textarea
          label="Or paste them, one on each line"
          placeholder={EXAMPLE}
          rows={7}
          resize="vertical"
          spellCheck={false}
          styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)" } }}
          value={pasted}
          onChange={({ target }) => setPasted(target.value)}
        />
      )}
      <Text size="xs" c="dimmed" lh={1.8}>
        Only <Code>query</Code> is needed. <Code>relevant</Code> grades the documents that should be
        found, <Code>answers</Code> lists words that a right answer contains, and{" "}
        <Code>forbidden</Code> lists documents that must never appear. Name a document by its
        external id, or by its id if it has none.
      </Text>
    </FormDialog>
  );
}
