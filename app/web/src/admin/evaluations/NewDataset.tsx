import { Code, FileInput, Text, Textarea, TextInput } from "@mantine/core";
import { FileUp } from "lucide-react";
import { useState } from "react";
import { useWrite } from "@/api/hooks";
import { FormDialog } from "@/ui/dialogs";
import { bytes } from "@/ui/format";
import { readCases } from "./cases";

const MOST_BYTES = 32 * 1024 ** 2;
const EXAMPLE =
  '{"id": "leave", "query": "How much leave do I get?", "relevant": {"handbook": 1}, "answers": ["25 days"]}';

async function textOf(file: File): Promise<string> {
  if (file.size > MOST_BYTES) throw new Error(`The file is larger than ${bytes(MOST_BYTES)}.`);
  const content = await file.arrayBuffer().catch(() => {
    throw new Error("The file has changed or gone since you chose it. Choose it again.");
  });
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(content);
  } catch {
    throw new Error("The file is not UTF-8 text. Save it as UTF-8, and choose it again.");
  }
}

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
