import { Button, Code, Group, Stack, Text, Textarea } from "@mantine/core";
import { useRef } from "react";

const VARIABLES = ["user.name", "user.role", "workspace.name", "date", "weekday"];

export function PromptField(props: { value: string; onChange: (value: string) => void }) {
  const field = useRef<HTMLTextAreaElement>(null);

  function insert(variable: string) {
    const area = field.current;
    if (!area) return;
    area.setRangeText(`{{ ${variable} }}`, area.selectionStart, area.selectionEnd, "end");
    area.focus();
    props.onChange(area.value);
  }

  return (
    <Stack gap={6}>
      <Textarea
        ref={field}
        label="Instructions"
        description="The system prompt. It goes to the provider whatever its ceiling, so keep secrets out of it."
        dir="auto"
        autosize
        minRows={4}
        maxRows={16}
        maxLength={16_000}
        value={props.value}
        onChange={(event) => props.onChange(event.currentTarget.value)}
      />
      <Group gap={4} role="group" aria-label="Insert a variable">
        <Text size="xs" c="dimmed" mr={4}>
          Insert
        </Text>
        {VARIABLES.map((name) => (
          <Button key={name} size="compact-xs" variant="default" onClick={() => insert(name)}>
            {name}
          </Button>
        ))}
      </Group>
      <Text size="xs" c="dimmed">
        Conditions work too: <Code>{'{% if user.role == "VIEWER" %}…{% endif %}'}</Code>
      </Text>
    </Stack>
  );
}
