import { Checkbox, Group, NumberInput, Stack, Text, TextInput } from "@mantine/core";
import { randomId } from "@mantine/hooks";
import type { Schema } from "@/api/types";
import { figure, NAME_INPUT, numberOf } from "../shared/forms";
import { Rows } from "../shared/Rows";

export function rowOf(model: Schema<"ModelSpec">) {
  return {
    key: randomId(),
    name: model.name,
    vision: model.vision ?? false,
    window: figure(model.context_tokens),
    input: figure(model.input_price),
    output: figure(model.output_price),
  };
}

type Row = ReturnType<typeof rowOf>;

export function specOf(row: Row): Schema<"ModelSpec"> {
  return {
    name: row.name.trim(),
    vision: row.vision,
    context_tokens: numberOf(row.window),
    input_price: numberOf(row.input),
    output_price: numberOf(row.output),
  };
}

const PRICE = { flex: "1 1 5rem", min: 0, max: 1_000_000, allowNegative: false };

export function ModelRows(props: { rows: Row[]; onChange: (rows: Row[]) => void }) {
  return (
    <>
      <Text size="xs" c="dimmed">
        The window is how many tokens a model can read at once. Prices are for a million tokens, in
        any one currency, and serve only to report usage.
      </Text>
      <Rows noun="model" blank={() => rowOf({ name: "" })} least={1} most={100} {...props}>
        {(row, change) => (
          <Stack gap="xs">
            <Group gap="xs">
              <TextInput
                {...NAME_INPUT}
                flex="3 1 12rem"
                label="Model name"
                value={row.name}
                onChange={(event) => change({ name: event.currentTarget.value })}
              />
              <NumberInput
                flex="1 1 6rem"
                label="Window"
                placeholder="Default"
                min={512}
                max={10_000_000}
                allowDecimal={false}
                thousandSeparator
                value={row.window}
                onChange={(window) => change({ window })}
              />
              <NumberInput
                {...PRICE}
                label="Price in"
                value={row.input}
                onChange={(input) => change({ input })}
              />
              <NumberInput
                {...PRICE}
                label="Price out"
                value={row.output}
                onChange={(output) => change({ output })}
              />
            </Group>
            <Checkbox
              label="Sees images"
              checked={row.vision}
              onChange={(event) => change({ vision: event.currentTarget.checked })}
            />
          </Stack>
        )}
      </Rows>
    </>
  );
}
