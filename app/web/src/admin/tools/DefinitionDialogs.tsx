import { Accordion, Badge, Code, Group, Stack, Text } from "@mantine/core";
import { usePages, useWrite } from "@/api/hooks";
import { More } from "@/ui/DataTable";
import { Dialog, FormDialog } from "@/ui/dialogs";
import { words } from "@/ui/format";
import { type Closable, Fresh } from "@/ui/opening";
import { Loaded } from "@/ui/states";
import { JsonBlock, Time } from "@/ui/values";
import { changes } from "../shared/forms";
import { TOOL_READS, type Tool } from "./terms";

/** The ETag makes sure that the definition which goes on is the one that was read. */
export function ReviewDialog({ id, onClose }: Closable & { id: string }) {
  const update = useWrite("updateTool", { refresh: TOOL_READS, quiet: true });
  return (
    <Fresh read="getTool" input={{ tool_id: id }} onClose={onClose}>
      {({ name, description, input_schema, etag }) => (
        <FormDialog
          title={`Switch on ${name}?`}
          submit="Switch on"
          size="lg"
          onSubmit={() => update.mutateAsync({ tool_id: id, etag, body: { enabled: true } })}
          onClose={onClose}
        >
          <Text size="sm">
            Its server wrote this, and models will follow it, so read it first. If the server
            changes it, the tool goes off again.
          </Text>
          <JsonBlock value={{ description, input_schema }} />
        </FormDialog>
      )}
    </Fresh>
  );
}

function definitionOf(tool: Tool) {
  const { id, created_at, name, kind, version, enabled, error, reaches_outside, ...rest } = tool;
  return { ...rest, remote: rest.remote?.host ?? undefined };
}

const NAMES: Record<string, string> = {
  max_sensitivity: "ceiling",
  output_sensitivity: "class of results",
  has_credentials: "credentials",
  http: "address",
  web: "web settings",
  trusted: "trust",
  code: "source",
  remote: "host",
};

function summary(version: Tool, before: Tool): string {
  const changed = Object.keys(changes(definitionOf(before), definitionOf(version)));
  // Credentials are never returned, so new ones are the only change that leaves no sign.
  const names = changed.map((name) => NAMES[name] ?? words(name).toLowerCase());
  return `Changed ${names.join(", ") || "credentials"}`;
}

export function VersionsDialog({ tool, onClose }: Closable & { tool: Tool }) {
  const versions = usePages("listToolVersions", { tool_id: tool.id });

  function item(one: Tool, all: Tool[]) {
    const before = all.find(({ version }) => version === one.version - 1);
    return (
      <Accordion.Item key={one.version} value={String(one.version)}>
        <Accordion.Control>
          <Group gap="xs" component="span" fz="sm">
            <b>Version {one.version}</b>
            {one.version === tool.version && <Badge component="span">Current</Badge>}
            {one.created_at && <Time of={one.created_at} />}
            <Text span size="sm" c="dimmed">
              {before && summary(one, before)}
            </Text>
          </Group>
        </Accordion.Control>
        <Accordion.Panel>
          <Stack gap="xs">
            {one.code && (
              <Code block style={{ whiteSpace: "pre-wrap", overflowWrap: "anywhere" }}>
                {one.code.source}
              </Code>
            )}
            <JsonBlock value={{ ...definitionOf(one), code: one.code?.language }} />
          </Stack>
        </Accordion.Panel>
      </Accordion.Item>
    );
  }

  return (
    <Dialog title={`Versions of ${tool.name}`} size="lg" onClose={onClose}>
      <Stack>
        <Text size="sm" c="dimmed">
          Each change makes a version. An approval covers only the version that it was given for.
        </Text>
        <Loaded query={versions}>
          {(all) => <Accordion>{all.map((one) => item(one, all))}</Accordion>}
        </Loaded>
        <More of={versions} />
      </Stack>
    </Dialog>
  );
}
