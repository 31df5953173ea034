/** Where each kind of tool sends its calls. */

import { Group, Select, TagsInput, Text, Textarea, TextInput } from "@mantine/core";
import { URL_INPUT } from "../shared/forms";
import type { Tool } from "./terms";
import { parseSchema, type ToolForm } from "./values";

const REACH = "It must be public, or allowed by the operator.";

const ENGINES = [
  { value: "SEARXNG", label: "SearXNG" },
  { value: "EXA", label: "Exa" },
];

function problemIn(schema: string): string | undefined {
  try {
    parseSchema(schema);
  } catch (error) {
    return (error as Error).message;
  }
}

export function HttpFields({ form }: { form: ToolForm }) {
  const inQuery = ["GET", "DELETE"].includes(form.values.method);
  return (
    <>
      <Textarea
        label="Description"
        description="It tells the model what the tool does, and when to use it."
        dir="auto"
        autosize
        minRows={2}
        maxLength={4000}
        {...form.getInputProps("description")}
      />
      <Group gap="xs" align="flex-end">
        <TextInput
          {...URL_INPUT}
          label="Address"
          description={REACH}
          flex="1 1 16rem"
          required
          {...form.getInputProps("url")}
        />
        <Select
          label="Method"
          w={120}
          data={["GET", "POST", "PUT", "PATCH", "DELETE"]}
          {...form.getInputProps("method")}
        />
      </Group>
      <Textarea
        label="Input schema"
        description={`A JSON Schema. The input is checked against it, and sent as ${inQuery ? "query parameters" : "a JSON body"}.`}
        autosize
        minRows={5}
        maxRows={18}
        spellCheck={false}
        styles={{ input: { fontFamily: "var(--mantine-font-family-monospace)" } }}
        {...form.getInputProps("schema")}
        error={problemIn(form.values.schema)}
      />
    </>
  );
}

export function McpFields({ form, tool }: { form: ToolForm; tool?: Tool }) {
  return (
    <>
      <TextInput
        {...URL_INPUT}
        label="Server"
        description={
          tool ? "To use another, add a new tool." : `Its streamable HTTP address. ${REACH}`
        }
        required={!tool}
        readOnly={Boolean(tool)}
        variant={tool ? "filled" : "default"}
        {...form.getInputProps("url")}
      />
      {!tool && (
        <>
          <TextInput
            label="Name on the server"
            placeholder={form.values.name || "The same"}
            maxLength={200}
            {...form.getInputProps("nameOnServer")}
          />
          <Text size="sm" c="dimmed">
            Its description and schema come from the server. It stays off until you have read them
            and switched it on.
          </Text>
        </>
      )}
    </>
  );
}

export function WebFields({ form }: { form: ToolForm }) {
  const { engine } = form.values;
  const isExa = engine === "EXA";
  const domains = {
    placeholder: "Type a domain, then Enter",
    splitChars: [",", " "],
    maxTags: 100,
  };
  return (
    <>
      {engine && (
        <>
          <Select
            label="Search engine"
            description={
              isExa ? "Add your key below, as the header x-api-key." : "It must allow format=json."
            }
            data={ENGINES}
            value={engine}
            onChange={(chosen) => {
              form.setFieldValue("engine", chosen === "EXA" ? "EXA" : "SEARXNG");
              form.setFieldValue("url", "");
            }}
          />
          <TextInput
            {...URL_INPUT}
            label="Address"
            description={REACH}
            placeholder={isExa ? "Leave empty for Exa's own" : ""}
            required={!isExa}
            {...form.getInputProps("url")}
          />
        </>
      )}
      <TagsInput
        {...domains}
        label="Only these domains"
        description="With none, every public site is allowed."
        {...form.getInputProps("include")}
      />
      <TagsInput {...domains} label="Never these domains" {...form.getInputProps("exclude")} />
    </>
  );
}
