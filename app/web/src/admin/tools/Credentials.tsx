import { Checkbox, Group, Text, TextInput } from "@mantine/core";
import { randomId } from "@mantine/hooks";
import { Warnings } from "@/ui/states";
import { SECRET_INPUT } from "../shared/forms";
import { Part } from "../shared/parts";
import { Rows } from "../shared/Rows";
import { addressOf, type Tool } from "./terms";
import type { ToolForm } from "./values";

const DROPPED = {
  code: "CREDENTIALS_DROPPED",
  message: "Stored headers do not follow a new address. Add them again if it needs them.",
};

export function Credentials({ form, tool }: { form: ToolForm; tool?: Tool }) {
  const { headers, url, engine } = form.values;
  const stored = tool?.has_credentials;
  const moved = stored && url.trim() !== addressOf(tool);
  const usualName = engine === "EXA" ? "x-api-key" : "Authorization";
  return (
    <>
      <Part>Credentials</Part>
      <Text size="xs" c="dimmed">
        Headers that go with each call. They are stored encrypted, and never shown again.
        {stored && " Some are stored now, and any that you add replace them all."}
      </Text>
      <Warnings of={moved && !headers.length ? [DROPPED] : []} />
      <Rows
        noun="header"
        rows={headers}
        onChange={(rows) => form.setFieldValue("headers", rows)}
        blank={() => ({ key: randomId(), name: headers.length ? "" : usualName, value: "" })}
        most={10}
      >
        {(row, change) => (
          <Group gap="xs">
            <TextInput
              label="Header name"
              flex="1 1 10rem"
              autoComplete="off"
              required
              value={row.name}
              onChange={(event) => change({ name: event.currentTarget.value })}
            />
            <TextInput
              {...SECRET_INPUT}
              label="Value"
              flex="2 1 12rem"
              required
              value={row.value}
              onChange={(event) => change({ value: event.currentTarget.value })}
            />
          </Group>
        )}
      </Rows>
      {stored && !moved && !headers.length && (
        <Checkbox
          label="Remove the stored headers"
          {...form.getInputProps("removeHeaders", { type: "checkbox" })}
        />
      )}
    </>
  );
}
