/** Where each kind of tool sends its calls. */

import { Group, Select, TagsInput, Text, Textarea, TextInput } from "@mantine/core";
import type { ReactNode } from "react";
import { URL_INPUT } from "../shared/forms";
import type { Tool } from "./terms";
import { parseSchema, STARTING_SOURCE, type ToolForm } from "./values";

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

const CODE_INPUT = {
  autosize: true,
  minRows: 5,
  maxRows: 18,
  spellCheck: false,
  styles: { input: { fontFamily: "var(--mantine-font-family-monospace)" } },
};

function Described(props: { form: ToolForm; sent: string; children?: ReactNode }) {
  const { form, sent, children } = props;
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
      {children}
      <Textarea
        {...CODE_INPUT}
        label="Input schema"
        description={`A JSON Schema. The input is checked against it, and sent ${sent}.`}
        {...form.getInputProps("schema")}
        error={problemIn(form.values.schema)}
      />
    </>
  );
}

export function HttpFields({ form }: { form: ToolForm }) {
  const inQuery = ["GET", "DELETE"].includes(form.values.method);
  return (
    <Described form={form} sent={inQuery ? "as query parameters" : "as a JSON body"}>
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
    </Described>
  );
}

export function ClientFields({ form }: { form: ToolForm }) {
  return (
    <>
      <Described form={form} sent="to your app" />
      <Text size="sm" c="dimmed">
        When a model calls it, the answer waits until your app posts the result through the API.
      </Text>
    </>
  );
}

export function CodeFields({ form }: { form: ToolForm }) {
  const { language, source } = form.values;
  return (
    <Described form={form} sent="as a JSON file">
      <Select<typeof language>
        label="Language"
        data={[
          { value: "PYTHON", label: "Python" },
          { value: "JAVASCRIPT", label: "JavaScript" },
          { value: "SHELL", label: "Shell" },
        ]}
        value={language}
        onChange={(chosen) => {
          if (!chosen) return;
          const untouched = source === STARTING_SOURCE[language];
          form.setValues({
            language: chosen,
            source: untouched ? STARTING_SOURCE[chosen] : source,
          });
        }}
      />
      <Textarea
        {...CODE_INPUT}
        label="Source"
        description="Its first argument is the path of the input file. What it prints is the result."
        required
        {...form.getInputProps("source")}
      />
    </Described>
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
